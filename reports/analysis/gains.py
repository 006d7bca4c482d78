"""The figures in which one of a bank's usual cases is above the base case, and the reason."""

from collections.abc import Sequence

from reports.analysis.downside import Outcome

_RETURNS = ("firr", "equity_irr", "fnpv")
_DSCRS = ("dscr_min", "senior_dscr_min", "dscr_average")
# By indicator, a rise that is too small to matter.
_SLIGHT = {"firr": 5e-5, "equity_irr": 5e-5, "fnpv": 1.0} | dict.fromkeys((*_DSCRS, "llcr"), 0.005)


def gains(base: Outcome, case: Outcome, keys: Sequence[str]) -> dict[str, list[str]]:
    """Indicators by reason. A file's own case may be meant as an upside, so it has none."""
    found: dict[str, list[str]] = {}
    for key in keys if case.is_usual else ():
        before, after = base.indicators.get(key), case.indicators.get(key)
        if key not in _SLIGHT or before is None or after is None or after - before <= _SLIGHT[key]:
            continue
        if reason := _reason(base, case, key):
            found.setdefault(reason, []).append(key)
    return found


def _reason(base: Outcome, case: Outcome, key: str) -> str | None:
    assert case.project and case.case
    npv, base_npv = (each.indicators.get("equity_npv") or 0.0 for each in (case, base))
    if key == "equity_irr" and not base.indicators.get("equity") and npv < base_npv:
        return "no_stake"
    if key in _DSCRS and case.project.repays_from_cash:
        return "from_cash"
    if key in _RETURNS and (case.damages or 0.0) > (base.damages or 0.0):
        return "damages"
    if case.case.months_late:
        return "later"
    return "depreciation" if case.name in ("overrun", "interest") else None
