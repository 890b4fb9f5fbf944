# The same graph on few replications. Everything it writes goes under smoke/.
output_root: smoke
replications: 2000
bootstrap: 199
extensions:
  sample_sizes: [20, 50]
  trials: 100
  power_trials: 50
  resamples: 39
  coverage_sample_sizes: [20]
  power_sample_sizes: [50]
