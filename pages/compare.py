from dca_core.dashboard.compare import compare

compare()
