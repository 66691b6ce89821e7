"""Girders, repairs and their checks: the one place where mechanics meet probability."""
