"""The content of each page, and the parts that belong to one page alone."""
