"""One module for each of defcon's classes."""
