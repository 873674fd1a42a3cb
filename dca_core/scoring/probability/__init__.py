"""The score `probability`: three logistic regressions over a fit's scores."""
