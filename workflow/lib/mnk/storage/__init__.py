"""Internal: whole-or-nothing writes, versioned arrays and tidy CSV."""
