"""A loader for each format of array files. It yields all that a file holds, read or not."""
