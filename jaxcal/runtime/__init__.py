"""Devices, batching, and the cache of compiled programs."""
