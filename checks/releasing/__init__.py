"""Checks of whole releases, and of fontmake's command line."""
