"""Internal: users' sample files, as people and spreadsheets save them."""
