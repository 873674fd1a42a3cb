from dca_core.dashboard.views.explore import explore

explore()
