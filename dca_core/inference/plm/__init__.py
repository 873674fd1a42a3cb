"""plmDCA: the pseudolikelihood, its gradient, and its minimisation."""
