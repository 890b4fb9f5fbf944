"""Internal: the paper's statements. Each file ends in a list of sentence, reading and test."""
