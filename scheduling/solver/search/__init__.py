"""How plans are found. Everything that needs numpy or numba is under this package."""
