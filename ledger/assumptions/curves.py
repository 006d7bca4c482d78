"""The tables in `[energy.river]`: flows by month, and curves."""

from itertools import pairwise
from typing import Any

from ledger.assumptions.values import Typed, number, percent, rate

Curve = tuple[tuple[float, float], ...]  # points, by their rising first value

_FLOW, _SHARE, _LEVEL = number(), rate(), number(-500, 9000)


def _curve(each: Typed, example: str) -> Typed:
    def read(value: Any) -> Curve:
        if not isinstance(value, dict) or len(value) < 2:
            raise ValueError(f"needs at least two points. Write it like {example}")
        if any(isinstance(item, dict) for item in value.values()):
            raise ValueError(f"has a share that is not between quotes. Write it like {example}")
        points = sorted((_SHARE.read(share), each.read(item)) for share, item in value.items())
        for (share, _), (following, _) in pairwise(points):
            if share == following:
                raise ValueError(f"gives {percent(share)} twice. Keep one")
        return tuple(points)

    def write(curve: Curve) -> dict[str, Any]:
        return {percent(share): each.write(item) for share, item in curve}

    return Typed("curve", read, {"type": "object"}, write)


def _read_monthly(value: Any) -> tuple[float, ...]:
    if not isinstance(value, list | tuple) or len(value) != 12:
        raise ValueError("must be a list of 12 flows. Give one for each month, January first")
    return tuple(map(_FLOW.read, value))


def _read_release(value: Any) -> Any:
    if isinstance(value, str) and value.strip().endswith(("%", "％")):
        raise ValueError(f'is a flow. For a share of the river, write environmental_share = "{value}"')
    return list(_read_monthly(value)) if isinstance(value, list | tuple) else _FLOW.read(value)


def _read_tailwater(value: Any) -> Curve:
    cure = "Write pairs of river flow and level, like [[5, 412.0], [60, 413.1]]"
    pairs = list(value.items()) if isinstance(value, dict) else value
    is_table = isinstance(pairs, list | tuple) and all(
        isinstance(pair, list | tuple) and len(pair) == 2 and not isinstance(pair[1], dict) for pair in pairs
    )
    if not is_table or len(pairs) < 2:
        raise ValueError(f"needs at least two points. {cure}")
    points = sorted((_FLOW.read(flow), _LEVEL.read(level)) for flow, level in pairs)
    for (flow, level), (larger, higher) in pairwise(points):
        if flow == larger:
            raise ValueError(f"gives the flow {flow:g} twice. Keep one")
        if higher < level:
            raise ValueError(f"falls as the flow rises to {larger:g}. Give the water's level, not the head")
    return tuple(points)


_EFFICIENCY_CURVE = _curve(_SHARE, '{ "30%" = "72%", "100%" = "86%" }')
EFFICIENCY = Typed(
    "rate or curve",
    lambda value: (_EFFICIENCY_CURVE if isinstance(value, dict | list) else _SHARE).read(value),
    {"type": ["number", "string", "object"]},
    lambda value: (_EFFICIENCY_CURVE if isinstance(value, tuple) else _SHARE).write(value),
)
DURATION = _curve(_FLOW, '{ "5%" = 40, "50%" = 12, "100%" = 3 }')
MONTHLY = Typed("12 numbers", _read_monthly, {"type": "array", "minItems": 12, "maxItems": 12}, list)
RELEASE = Typed("number, or 12", _read_release, {"anyOf": [_FLOW.schema, MONTHLY.schema]})
TAILWATER = Typed(
    "pairs", _read_tailwater, {"type": ["array", "object"]}, lambda curve: [list(pair) for pair in curve]
)
