"""Point pens."""
