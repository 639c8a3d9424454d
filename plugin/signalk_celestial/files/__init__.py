"""Sight logs in and out, and GPX."""
