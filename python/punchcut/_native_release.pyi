"""The types of what the native module offers for releases."""
