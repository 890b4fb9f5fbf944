"""Internal: figures."""
