"""The score `probability`: two logistic regressions over a fit's scores."""
