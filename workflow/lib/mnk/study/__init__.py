"""Internal: the Monte Carlo study and the real-data analysis."""
