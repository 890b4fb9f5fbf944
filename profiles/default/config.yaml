# Snakemake needs its cache before it reads the Snakefile, so only a profile can move it out of a
# home folder that cannot be written.
__use_yte__: true
__definitions__:
  - |
    import os
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    try:
        os.makedirs(cache, exist_ok=True)
    except OSError:
        pass
    if not (os.path.isdir(cache) and os.access(cache, os.W_OK)):
        os.environ["XDG_CACHE_HOME"] = os.environ["MPLCONFIGDIR"] = os.path.abspath(".snakemake/cache")

cores: all
rerun-triggers: mtime # the rest is decided from each result's origin; see docs/workflow.md
scheduler: greedy # quicker than the default, and needs no solver
rerun-incomplete: true
show-failed-logs: true
quiet: [reason, host]
