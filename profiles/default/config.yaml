# Snakemake needs its cache before it reads the Snakefile, so only a profile can move it out of a
# home folder that cannot be written.
__use_yte__: true
__definitions__:
  - |
    import os, snakemake
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    try:
        os.makedirs(cache, exist_ok=True)
    except OSError:
        pass
    if not (os.path.isdir(cache) and os.access(cache, os.W_OK)):
        os.environ["XDG_CACHE_HOME"] = os.environ["MPLCONFIGDIR"] = os.path.abspath(".snakemake/cache")

cores: all
scheduler: greedy # quicker than the default, and needs no solver
rerun-incomplete: true
show-failed-logs: true
?if not snakemake.__version__.startswith('8.'): # which would stop here, before it is told to upgrade
  quiet: [reason, host]
