"""From an alignment to a Potts model: weights, mean field and pseudolikelihood."""
