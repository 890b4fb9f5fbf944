"""The names of covariance entries."""


def covariance_entries(k: int) -> dict[str, tuple[int, int]]:
    """The paper's rows, as indices into (m_1, …, m_k, Ω)."""
    return {
        **{f"var(m{r + 1})": (r, r) for r in range(k)},
        **{f"cov(m{r + 1};m{s + 1})": (r, s) for r in range(k) for s in range(r + 1, k)},
        **{f"cov(m{r + 1};omega)": (r, k) for r in range(k)},
    }
