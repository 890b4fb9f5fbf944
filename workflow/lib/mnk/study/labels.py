"""The estimators' labels in tables and figures. In lower case they are the library's methods."""

TRACKS = {
    "MME": ("MME", "AEE_MME", "MLE_MME"),
    "CFE": ("CFE", "AEE_CFE", "MLE_CFE"),
}
PAPER = (*TRACKS["MME"], *TRACKS["CFE"])
FAMILIES = {
    "paper": PAPER,
    "extended": ("MME", "AEE_MME", "CFE", "AEE_CFE", "UFE", "AEE_UFE", "MLE", "MLE_BC"),
}


def case_title(name: str) -> str:
    """'Case 1' for C1, as in the paper; any other name as it is typed."""
    return f"Case {name[1:] if name[0] == 'C' and name[1:].isdigit() else name}"


def cell_title(name: str) -> str:
    """The schema keeps the prefix standin for synthetic cells."""
    return f"Cell {name}" + (
        " (synthetic data, not measurements)" if name.startswith("standin") else ""
    )


def covariance_entries(k: int) -> dict[str, tuple[int, int]]:
    """The paper's rows, as indices into (m_1, …, m_k, Ω)."""
    return {
        **{f"var(m{r + 1})": (r, r) for r in range(k)},
        **{f"cov(m{r + 1};m{s + 1})": (r, s) for r in range(k) for s in range(r + 1, k)},
        **{f"cov(m{r + 1};omega)": (r, k) for r in range(k)},
    }
