"""Statements that no run can check, listed so that none is passed over in silence."""

from mnk.claims.verdicts import Check

UNCHECKABLE = [
    Check(
        "text/same_omega",
        "uncheckable",
        "",
        note="The paper says: All six estimators give the same estimate of Ω. That follows from "
        "their formulas and is built in here, so a run cannot contradict it.",
    ),
    Check(
        "text/conclusion/plausible_fits",
        "uncheckable",
        "",
        note="The paper says: The measured channels are fitted plausibly, and well by AEE_CFE. "
        "This needs the authors' undisclosed sample.",
    ),
]
