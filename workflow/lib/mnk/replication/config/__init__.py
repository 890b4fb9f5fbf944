"""Internal: the config, and what is planned from it. It needs only what Snakemake brings."""
