from dca_core.dashboard.explore import explore

explore()
