"""Notifications, Unicode properties and curve maths."""
