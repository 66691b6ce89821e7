"""Weigh-in-motion records, streamed from their files as arrays."""
