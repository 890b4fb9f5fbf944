"""Internal: measured channels, from the download to the table."""
