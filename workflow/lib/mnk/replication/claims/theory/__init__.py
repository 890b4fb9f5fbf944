"""Internal: the paper's formulas against first principles. Shares no formula with the library."""
