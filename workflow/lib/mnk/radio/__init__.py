"""Internal: what a measured log needs, from rounding to the checks and the outage."""
