"""The types of numbers that a UFO holds."""

numberTypes = (int, float)
