"""Each operation of a trace, as a spreadsheet writes it."""

from collections.abc import Callable
from functools import reduce

from reports.model.pieces import (
    ATOM,
    NOT_DEFINED,
    ONE,
    POWER,
    PRODUCT,
    SUM,
    TEST,
    Address,
    Piece,
    conditional,
    function,
    infix,
    made_of,
    text,
)
from reports.model.rows import Columns

ZERO = text("0")


def is_zero(piece: Piece) -> bool:
    return piece.tokens == ZERO.tokens


def _nil(*pieces: Piece) -> Columns:
    return reduce(frozenset.intersection, (piece.nil for piece in pieces))


def _is_negated(piece: Piece) -> bool:
    """Whether a leading minus sign covers the whole piece."""
    return piece.tokens[0] == "-" and piece.binds >= PRODUCT


def _negated(piece: Piece) -> Piece:
    if _is_negated(piece):
        return piece._replace(tokens=piece.tokens[1:])
    inner = (
        piece.tokens
        if piece.binds in (PRODUCT, ATOM) and "^" not in piece.tokens
        else ("(", *piece.tokens, ")")
    )
    return piece if is_zero(piece) else made_of([piece], ("-", *inner), PRODUCT, piece.nil)


def _plus(left: Piece, right: Piece) -> Piece:
    if is_zero(left) or is_zero(right):
        return right if is_zero(left) else left
    if _is_negated(right):
        return infix(left, "-", _negated(right), SUM, _nil(left, right))
    if _is_negated(left) and right.binds > SUM:
        return _plus(right, left)
    return infix(left, "+", right, SUM, _nil(left, right))


def _minus(left: Piece, right: Piece) -> Piece:
    if is_zero(left) or is_zero(right) or _is_negated(right):
        return _plus(left, _negated(right))
    return infix(left, "-", right, SUM, _nil(left, right))


def times(left: Piece, right: Piece) -> Piece:
    if ONE.tokens in (left.tokens, right.tokens):
        return right if left.tokens == ONE.tokens else left
    if _is_negated(right):
        return times(_negated(left), _negated(right))
    nil = frozenset().union(*(x.nil for x, y in ((left, right), (right, left)) if is_safe(y)))
    return infix(left, "*", right, PRODUCT, nil)


def is_safe(piece: Piece) -> bool:
    return not piece.is_risky and not piece.is_undefined


def _is_steady(piece: Piece) -> bool:
    return all(token.first.is_fixed for token in piece.tokens if isinstance(token, Address))


def _over(top: Piece, bottom: Piece) -> Piece:
    if bottom.tokens == ONE.tokens:
        return top
    if top.binds == PRODUCT and _is_steady(bottom) and top.tokens[-2:] == ("*", *bottom.tokens):
        return top._replace(tokens=top.tokens[:-2], nil=top.nil)  # twelve months of twelve
    quotient = infix(top, "/", bottom, PRODUCT, top.nil if _is_steady(bottom) else frozenset())
    return quotient if _is_steady(bottom) else quotient._replace(is_risky=True)


def _power(base: Piece, exponent: Piece) -> Piece:
    if is_zero(exponent) or exponent.tokens == ONE.tokens:
        return ONE if is_zero(exponent) else base
    whole = made_of((base, exponent), (*base.within(ATOM), "^", *exponent.within(ATOM)), POWER)
    return whole if _is_steady(base) else whole._replace(is_risky=True)


def _test(sign: str) -> Callable[[Piece, Piece], Piece]:
    """Nothing is true of an undefined figure, except that it differs."""

    def compare(left: Piece, right: Piece) -> Piece:
        if left.stands_for and sign in (">", "<>") and is_zero(right):
            return left.stands_for
        sides = (infix(x, "+", ZERO, SUM) if x.is_undefined else x for x in (left, right))
        test = infix(next(sides), sign, next(sides), TEST)
        if test.is_undefined:
            test = function("IFERROR", test, text("TRUE" if sign == "<>" else "FALSE"))
        return test._replace(is_undefined=False, may_fail=False, is_test=True)

    return compare


def _logic(name: str) -> Callable[..., Piece]:
    return lambda *args: function(name, *args)._replace(is_undefined=False, may_fail=False, is_test=True)


def _extreme(name: str) -> Callable[[Piece, Piece], Piece]:
    """MIN and MAX would pass over a cell that holds text."""

    def listed(arg: Piece) -> Piece:
        if arg.is_undefined:
            return infix(arg, "+", ZERO, SUM)
        return arg._replace(tokens=arg.tokens[2:-1]) if arg.tokens[0] == name and arg.binds == ATOM else arg

    def extreme(*args: Piece) -> Piece:
        return function(name, *map(listed, args), nil=_nil(*args))

    return extreme


def _ratio(top: Piece, bottom: Piece, otherwise: Piece, least: Piece) -> Piece:
    is_nothing = _test("=")(bottom, ZERO) if is_zero(least) else _test("<")(function("ABS", bottom), least)
    nil = _nil(top, otherwise) | _nil(bottom, otherwise) if is_safe(bottom) else frozenset()
    whole = conditional(is_nothing, otherwise, infix(top, "/", bottom, PRODUCT), nil)
    return whole._replace(is_risky=top.is_risky or bottom.is_risky or otherwise.is_risky)


def _if(test: Piece, then: Piece, otherwise: Piece) -> Piece:
    test = test.stands_for or test
    if then.stands_for and is_zero(otherwise) and is_safe(then):
        test, then = _logic("AND")(test, then.stands_for), ONE
    whole = conditional(test, then, otherwise, frozenset() if test.is_risky else _nil(then, otherwise))
    return whole._replace(stands_for=test) if then.tokens == ONE.tokens and is_zero(otherwise) else whole


def _fallible(name: str, *more: Piece) -> Callable[..., Piece]:
    return lambda *args: function(name, *args, *more)._replace(is_undefined=True, may_fail=True)


def _first(row: Piece) -> Piece:
    numbers = function("INDEX", function("ISNUMBER", row), ZERO)
    return _fallible("INDEX")(row, function("MATCH", text("TRUE"), numbers, ZERO))


WRITERS: dict[str, Callable[..., Piece]] = {
    "+": _plus,
    "-": _minus,
    "*": times,
    "/": _over,
    "^": _power,
    "neg": _negated,
    "abs": lambda amount: function("ABS", amount, nil=amount.nil),
    "min": _extreme("MIN"),
    "max": _extreme("MAX"),
    "sum": lambda *terms: reduce(_plus, terms),
    **{sign: _test(sign) for sign in ("<", "<=", ">", ">=", "=", "<>")},
    "and": _logic("AND"),
    "or": _logic("OR"),
    "not": _logic("NOT"),
    "defined": _logic("ISNUMBER"),
    "if": _if,
    "ratio": _ratio,
    "recovery": lambda rate, years: function("PMT", rate, years, text("-1")),
    # Of a whole row. Unlike MIN and MAX, SMALL and LARGE give no 0 for a row that is undefined throughout.
    "least": _fallible("SMALL", ONE),
    "greatest": _fallible("LARGE", ONE),
    "lowest": lambda row: function("MIN", row),
    "highest": lambda row: function("MAX", row),
    "mean": _fallible("AVERAGE"),
    "first": _first,
    "npv": lambda flows, rate: function("NPV", rate, flows),
    "irr": _fallible("IRR"),
    "dated_npv": lambda flows, years, rate: function(
        "SUMPRODUCT", _over(flows, _power(_plus(ONE, rate), years))
    ),
    "dated_irr": _fallible("XIRR"),
}


def as_cell(piece: Piece) -> Piece:
    """No cell shows an error, or TRUE for 1."""
    if piece.may_fail:
        return function("IFERROR", piece, NOT_DEFINED)
    return conditional(piece, ONE, ZERO) if piece.is_test else piece
