"""What can be told of a row from its nodes alone: which are alike, and which form a chain or a loop."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from ledger.core.graph import PERIODS, Node, Operand
from ledger.solvers.tracing import ONCE, Assumed
from reports.model.rows import ModelRow, Nodes

_LOOP_DEPTH = 4  # how many operations may lie between one turn of a loop and the next


class OverRow(NamedTuple):
    """The site of a function of a whole row. The node's first `extra` arguments are its others."""

    axis: Hashable
    extra: int = 0
    rows: int = 1


def chained(node: Node) -> list[Operand]:
    """The items of a minimum or a maximum that one line of code took two at a time."""
    first, second = node.args
    is_link = isinstance(first, Node) and (first.op, first.site, first.label) == (node.op, node.site, None)
    return [*chained(first), second] if isinstance(first, Node) and is_link else [first, second]


def name_of(nodes: Nodes) -> Hashable:
    labels = (node.label for node in nodes.values() if isinstance(node, Node) and node.label)
    return next(((getattr(x.words, "texts", {}).get("en"), x.of) for x in labels), None)


def arguments(nodes: dict[int, Node], place: int) -> Nodes:
    return {at: node.args[place] for at, node in nodes.items()}


def is_cell(node: Operand) -> bool:
    return isinstance(node, Node) and node.op == "cell"


def follows_book(axis: Hashable, nodes: Nodes) -> bool:
    return axis == PERIODS and any(isinstance(node, Node) and node.reads_book for node in nodes.values())


def worked_count(nodes: Nodes) -> int:
    return sum(isinstance(node, Node) and node.op != "cell" for node in nodes.values())


def is_timeless(row: ModelRow) -> bool:
    return row.axis == ONCE or isinstance(row.axis, Assumed)


def nearest(places: list[int], column: int) -> int:
    return min(places, key=lambda place: (place > column, abs(place - column)))


def alike_columns(nodes: Nodes) -> Iterator[Nodes]:
    """Columns that the same line of code worked out, or different lines that do the same thing."""
    by_site: dict[Hashable, Nodes] = defaultdict(dict)
    for at, node in nodes.items():
        by_site[(node.op, node.site) if isinstance(node, Node) else node != node][at] = node
    by_shape: dict[Hashable, Nodes] = defaultdict(dict)
    for site, alike in by_site.items():
        node = next(iter(alike.values()))
        by_shape[_shape(node) if isinstance(node, Node) else site] |= alike
    return (dict(sorted(alike.items())) for alike in sorted(by_shape.values(), key=len))


def _shape(node: Node) -> Hashable:
    if node.op == "cell" or isinstance(node.site, OverRow):
        return node.op, node.site
    if node.op == "sum":
        return node.op
    return node.op, *(
        (x.site if x.op == "cell" else x.op) if isinstance(x, Node) else None for x in node.args
    )


def loop_of(node: Node) -> list[Operand]:
    """The results of each turn of a loop that ends in this node, if it is one."""
    turns: list[Operand] = []
    found: Node | None = node
    while found:
        turns.append(found)
        level, found = [found], None
        for _ in range(_LOOP_DEPTH):
            level = [arg for each in level if each.op != "cell" for arg in each.args if isinstance(arg, Node)]
            found = found or next((x for x in level if (x.op, x.site) == (node.op, node.site)), None)
    return turns[::-1]
