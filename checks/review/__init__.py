"""Checks of editing, measuring, history and the pages that show a family."""
