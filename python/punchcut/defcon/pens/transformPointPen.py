"""A point pen that transforms what passes through it."""

from fontTools.pens.transformPen import TransformPointPen

__all__ = ["TransformPointPen"]
