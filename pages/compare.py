from dca_core.dashboard.views.compare import compare

compare()
