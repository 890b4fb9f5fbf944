"""Internal: find the sample behind a printed table. docs/search.md has the method."""
