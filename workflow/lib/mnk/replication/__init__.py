"""Internal: the replication itself. Only the workflow's rules and scripts import it."""
