"""Checks of the Python package and the public Rust API."""
