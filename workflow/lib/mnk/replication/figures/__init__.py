"""Internal: the replication's figures."""
