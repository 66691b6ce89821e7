"""The whole girder: its stations, every check at each of them, and the design that passes them all."""
