"""Checks of what is done to compiled fonts."""
