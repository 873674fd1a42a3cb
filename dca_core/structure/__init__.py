"""From alignment columns to the residues of a structure, and their distances."""
