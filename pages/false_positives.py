from dca_core.dashboard.views.false_positives import false_positives

false_positives()
