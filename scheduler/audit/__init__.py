"""Checks logs against the rules: one function per rule."""
