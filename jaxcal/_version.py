import time

__version__ = "0.3.0"
IMPORTED_AT = time.time()  # this is the first module to load
