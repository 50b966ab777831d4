"""Reads a committee's own schedule without guessing in silence. ``pipeline.py`` has the steps."""
