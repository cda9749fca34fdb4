"""The real families and samples that the checks use: their lists, and how to fetch them."""
