"""How much work a test of fit takes. The config's check asks too, so this needs no NumPy."""

from mnk.limits import check_test

_SORT_FROM = 200  # rows; below that, visiting every pair is quicker
_ALWAYS_FULL_SIZE = 1000  # rows
_RESAMPLE_SIZE = 512
_MOST_BRANCHES = 8  # beyond that the pairs of a point with itself matter, and those do not settle


def sorts_pairs(n: int, k: int) -> bool:
    return k <= 2 and n >= _SORT_FROM


def work(n: int, k: int) -> int:
    """The cost for one sample, in comparisons of two values."""
    return k * n * (_SORT_FROM if sorts_pairs(n, k) else n) // 2


def resample_size(n: int, k: int) -> int:
    return _RESAMPLE_SIZE if n > _ALWAYS_FULL_SIZE and k <= _MOST_BRANCHES else n


def check_work(resamples: int, n: int, k: int, size: int) -> None:
    check_test(resamples, once=work(n, k), each=work(size, k))
