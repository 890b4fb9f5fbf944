"""Internal: every reader of users' tables and arrays, and safe writing."""
