"""Internal: the paper's Monte Carlo study, and one file for each study beyond it."""
