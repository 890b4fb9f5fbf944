"""Internal: estimators, intervals and tests. Knows only the model, NumPy and SciPy."""
