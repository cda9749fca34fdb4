"""Checks of reading, saving, converting and interpolating sources."""
