"""A point pen that reverses the contours that pass through it."""

from fontTools.pens.pointPen import ReverseContourPointPen

__all__ = ["ReverseContourPointPen"]
