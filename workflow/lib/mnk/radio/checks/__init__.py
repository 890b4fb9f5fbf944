"""Internal: checks of what a fit assumes."""
