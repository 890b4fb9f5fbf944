cores: all
scheduler: greedy # quicker than the default, and needs no solver
rerun-incomplete: true
show-failed-logs: true
quiet: [reason, host]
