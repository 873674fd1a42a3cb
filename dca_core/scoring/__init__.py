"""From a Potts model to one number for each pair of columns."""
