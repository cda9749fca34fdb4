"""Checks of the compiler."""
