"""What each changed input did to the returns and the cover, in steps that add up to the whole change."""

from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import chain
from typing import Any

from ledger.assumptions.layering import Shape, holds_keys, inside
from ledger.assumptions.loading import validated
from ledger.assumptions.paths import Path, dotted
from ledger.assumptions.project import Project
from ledger.assumptions.values import percent
from ledger.core.errors import InputError
from ledger.solvers.deal import financial_close, with_agreed_grants
from ledger.solvers.plan import solve_terms
from reports.analysis.batches import Values, indicators_for

KEYS = ("firr", "equity_irr", "fnpv", "equity_npv", "dscr_min", "eirr", "enpv")
RELEASE = "release"  # the step for what a corrected rule did, with no input changed
SIGNING = "signing"  # the step that puts sums in place of what was solved, and so moves nothing

Table = dict[str, Any]

# Cost, time, energy, prices and running costs come first, and the financing that answers them last.
_FIRST = ("assets", "construction", "renovations", "timeline", "energy", "sales", "income", "costs")
_UNPOSTED = (("project", "name"), ("project", "id"), ("effects",), ("risk",), ("cases",))
_WHOLE = ("energy", "river", "record")
_MONTHS, _PHASING = ("timeline", "construction_months"), ("construction", "phasing")
_MOST_STEPS = 30  # beyond this, each item and then each section is one step, since each step posts a plan


@dataclass(frozen=True)
class BridgeStep:
    name: str
    indicators: Values  # the change in each; None where the figure is undefined


def steps_between(
    start: Values, stages: Iterable[tuple[str, Values]], keys: Sequence[str] = KEYS
) -> list[BridgeStep]:
    """Each stage less the one before. Across a stage with no figure, the next that has one takes it all."""
    last, steps = dict(start), []
    for name, values in stages:
        pairs = {key: (last.get(key), values.get(key)) for key in keys}
        steps.append(
            BridgeStep(name, {k: None if a is None or b is None else b - a for k, (a, b) in pairs.items()})
        )
        last |= {key: value for key, value in values.items() if value is not None}
    return steps


def bridge(old: Project, new: Project, before: Values, after: Values) -> list[BridgeStep]:
    """From one recorded plan to another, whose figures are `before` and `after`."""
    if (old.project.currency, old.project.unit) != (new.project.currency, new.project.unit):
        # Every amount is restated at once, so no project lies between the two.
        name = "project.unit" if old.currency == new.currency else "project.currency"
        keys = [key for key in KEYS if old.currency == new.currency or "npv" not in key]
        return [
            BridgeStep(name, dict.fromkeys(KEYS) | steps_between(before, [(name, after)], keys)[0].indicators)
        ]
    start = _figures(old)
    stages = list(_stages(old, new, start))
    steps = steps_between(start, stages)
    # What is left is the work of rules that have been corrected since one of the two was recorded.
    end = stages[-1][1] if stages else start
    ends = [*steps_between(before, [(RELEASE, start)]), *steps_between(end, [(RELEASE, after)])]
    left = {key: sum(step.indicators[key] or 0.0 for step in ends) for key in KEYS}
    if any(left.values()):
        steps.append(
            BridgeStep(RELEASE, {key: None if after.get(key) is None else left[key] for key in KEYS})
        )
    return steps


def _figures(project: Project) -> Values:
    indicators = indicators_for(project, lowest_cash=False)
    return {key: indicators.value(key) for key in KEYS}


def _stages(old: Project, new: Project, values: Values) -> Iterator[tuple[str, Values]]:
    """The inputs are changed one at a time. Those that make no project alone are changed together."""
    data, target = old.resolved(), new.resolved()
    waiting = sorted(_changed(data, target), key=lambda path: (*_FIRST, path[0]).index(path[0]))
    deal = _deal(old) if waiting else {}
    signing = _signing(waiting, deal, target)
    while waiting:
        delay, is_unsigned = _delay(waiting, target), signing and set(signing) <= set(waiting)
        for group in chain([signing] if is_unsigned else [], _groups(waiting, delay)):
            source = deal if group is signing else target
            # A delay moves a loan's draws once more after they are signed.
            left = [path for path in waiting if path not in group or _at(source, path) != _at(target, path)]
            trial = _with(data, source, group) if left else target
            is_idle = all(path[:1] in _UNPOSTED or path[:2] in _UNPOSTED for path in group)
            try:
                values = values if is_idle else _figures(validated(deepcopy(trial)))
            except InputError:
                if trial is target:
                    raise
                continue
            named = [_MONTHS] if group is delay else group
            yield SIGNING if group is signing else ", ".join(map(dotted, named)), values
            data, waiting, signing = trial, left, [] if group is signing else signing
            break


def _changed(old: Table, new: Table) -> list[Path]:
    paths = list(_differences(old, new, Project))
    for depth in (2, 1):
        if len(paths) > _MOST_STEPS:
            paths = list(dict.fromkeys(path[:depth] for path in paths))
    return paths


def _differences(old: Any, new: Any, shape: Shape, path: Path = ()) -> Iterator[Path]:
    if not (isinstance(old, dict) and isinstance(new, dict) and holds_keys(shape)) or path == _WHOLE:
        yield from [path] if old != new else []
        return
    is_ordered = path in (("assets",), ("loans",))  # their order decides who is paid first
    if is_ordered and [name for name in old if name in new] != [name for name in new if name in old]:
        yield path
        return
    for name in new | old:
        yield from _differences(old.get(name), new.get(name), inside(shape, name), (*path, name))


def _deal(project: Project) -> Table:
    terms = solve_terms(project)
    return with_agreed_grants(financial_close(project, terms).project, project, terms).resolved()


def _signing(paths: list[Path], deal: Table, target: Table) -> list[Path]:
    """The changes by which a case holds the deal. Left to the end, they would take a dry year's blame."""
    same = [
        path
        for path in paths
        if _at(deal, path) == _at(target, path) is not None or _is_cleared(path, deal, target)
    ]
    draws = [path for path in paths if path[2:] == ("draws",) and (*path[:2], "agreed_budget") in same]
    return list(dict.fromkeys([*same, *(path for path in draws if _at(deal, path))]))


def _delay(paths: list[Path], target: Table) -> list[Path]:
    """The changes by which a case adds idle months to construction. Each alone would move the spending."""
    if not {_MONTHS, _PHASING} <= set(paths) or (_at(target, _PHASING) or [None])[-1] != percent(0):
        return []
    phased = (_MONTHS, _PHASING, ("construction", "phasing_by_years"))
    return [path for path in paths if path in phased or path[2:] == ("draws",)]


def _is_cleared(path: Path, deal: Table, target: Table) -> bool:
    """Whether a key is gone because a sum took its place, as it does when the deal is signed."""
    table, signed = _at(target, path[:-1]), _at(deal, path[:-1])
    if _at(deal, path) is not None or _at(target, path) is not None:
        return False
    return any(
        name in table and table[name] == signed.get(name) for name in ("agreed_budget", "amount", "holiday")
    )


def _groups(waiting: list[Path], delay: list[Path]) -> Iterator[list[Path]]:
    """The next input alone; with as few others of its table as will do; then any other; and last, all."""
    for path in waiting:
        near = [each for each in waiting if each[:-1] == path[:-1] and each != path]
        yield from [delay] if path in delay else []
        yield [path]
        yield from ([path, other] for other in near)
        yield from ([path, *near[:count]] for count in range(2, len(near) + 1))
    yield waiting


def _at(data: Any, path: Path) -> Any:
    for name in path:
        data = data.get(name) if isinstance(data, dict) else None
    return data


def _with(data: Table, target: Table, paths: list[Path]) -> Table:
    data = deepcopy(data)
    for path in paths:
        table = _at(data, path[:-1])
        if (value := _at(target, path)) is None:
            del table[path[-1]]
        else:
            table[path[-1]] = value
    return data
