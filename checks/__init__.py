"""Comparisons of punchcut with its peers. `checks/run` runs them."""
