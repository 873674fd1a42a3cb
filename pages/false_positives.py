from dca_core.dashboard.false_positives import false_positives

false_positives()
