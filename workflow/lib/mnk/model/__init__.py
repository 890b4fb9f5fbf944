"""Internal: the distribution and its inference. Knows only NumPy and SciPy."""
