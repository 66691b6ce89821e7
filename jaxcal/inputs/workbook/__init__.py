"""Workbooks, read as they look on the screen."""
