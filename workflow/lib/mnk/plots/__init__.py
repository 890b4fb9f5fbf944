"""Internal: the look of every figure, and the plots of one fit."""
