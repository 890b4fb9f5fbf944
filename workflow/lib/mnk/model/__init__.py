"""Internal: the law, its sampler and its likelihood. Knows only NumPy and SciPy.

SciPy is reached as `scipy.special.…`, which loads it on first use: many jobs never need it.
"""
