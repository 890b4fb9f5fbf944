"""Internal: the paper's numbers and statements, and the verdict on each."""
