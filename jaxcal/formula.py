"""Formulas from users' files. They are parsed against a list of allowed operations, and never executed."""

import ast
import dataclasses
import functools
import itertools
import math
import operator
from collections.abc import Callable, Collection, Mapping
from typing import Any

import jax.numpy as jnp

from jaxcal.pytree import Real
from jaxcal.text import suggestion

MAX_LENGTH, MAX_NESTING, MAX_OPERATIONS = 20_000, 50, 2_000
NOT_A_MARGIN = (
    "must be a margin that fails at or below 0, and not a comparison or a truth value. For failure when R < S, "
    "write R - S; for any event, where(event, -1, 1)"
)


def _unless_nan(test: Real, value: Real) -> Real:
    """A comparison with NaN is False, which would let an invalid sample pass for a safe one."""
    return jnp.where(jnp.isnan(test), jnp.nan, value)


def _compare(comparisons: tuple[Callable[..., Real], ...], *terms: Real) -> Real:
    holds = [compare(*pair) for compare, pair in zip(comparisons, itertools.pairwise(terms), strict=True)]
    value = jnp.asarray(functools.reduce(jnp.logical_and, holds), jnp.result_type(*terms))
    return _unless_nan(functools.reduce(jnp.maximum, terms), value)


def _reduced(combine: Callable[[Real, Real], Real]) -> Callable[..., Real]:
    return lambda *terms: functools.reduce(combine, terms)


_TRIGONOMETRY = ("sin", "cos", "tan", "arcsin", "arccos", "arctan", "sinh", "cosh", "tanh")
# Each function, with the least and the most arguments that it takes.
FUNCTIONS: dict[str, tuple[Callable[..., Real], int, float]] = {
    **{name: (getattr(jnp, name), 1, 1) for name in ("sqrt", "exp", "log", "log10", "abs", *_TRIGONOMETRY)},
    **{name: (getattr(jnp, name), 1, 1) for name in ("asin", "acos", "atan")},
    **dict.fromkeys(("arctan2", "atan2"), (jnp.arctan2, 2, 2)),
    **dict.fromkeys(("minimum", "min"), (_reduced(jnp.minimum), 2, math.inf)),
    **dict.fromkeys(("maximum", "max"), (_reduced(jnp.maximum), 2, math.inf)),
    "where": (lambda test, yes, no: _unless_nan(test, jnp.where(test != 0, yes, no)), 3, 3),
}
_OPERATORS: dict[type, Callable[..., Real]] = {
    ast.Add: jnp.add,
    ast.Sub: jnp.subtract,
    ast.Mult: jnp.multiply,
    ast.Div: jnp.divide,
    ast.Pow: jnp.power,
    ast.USub: jnp.negative,
    ast.UAdd: jnp.positive,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}

_Step = str | float | tuple[Callable[..., Real], int]  # a name, a number, or an operation with its arity


def _step(node: ast.AST) -> tuple[_Step, list[Any]]:
    """The node as a step of a stack machine, and its operands."""
    match node:
        case ast.Name(id=name):
            return (math.pi if name == "pi" else name), []
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool) and abs(value) < 1e308:
            return float(value), []
        case ast.BinOp(base, ast.Pow(), ast.Constant(value=int() as power)) if power <= 64:
            return (lambda x: jnp.asarray(x) ** int(power), 1), [base]  # exact, and fast
        case ast.BinOp(left, symbol, right) if type(symbol) in _OPERATORS:
            return (_OPERATORS[type(symbol)], 2), [left, right]
        case ast.UnaryOp(symbol, operand) if type(symbol) in _OPERATORS:
            return (_OPERATORS[type(symbol)], 1), [operand]
        case ast.Compare(left, symbols, others) if all(type(symbol) in _OPERATORS for symbol in symbols):
            comparisons = tuple(_OPERATORS[type(symbol)] for symbol in symbols)
            return (functools.partial(_compare, comparisons), len(others) + 1), [left, *others]
        case ast.Call(ast.Name(id=name), arguments, []):
            if name not in FUNCTIONS:
                raise ValueError(f"the function '{name}' is not allowed{suggestion(name, FUNCTIONS)}")
            function, least, most = FUNCTIONS[name]
            if not least <= len(arguments) <= most:
                raise ValueError(f"{name} takes {least}{' or more' * (most > least)} argument{'s' * (least > 1)}")
            return (function, len(arguments)), list(arguments)
    raise ValueError(
        f"'{ast.unparse(node)[:60]}' is not allowed; use arithmetic, comparisons and {', '.join(FUNCTIONS)}"
    )


def _parse(text: str) -> ast.expr:
    if len(text) > MAX_LENGTH:
        raise ValueError(f"is longer than the limit of {MAX_LENGTH:,} characters")
    if max(itertools.accumulate((c in "([{") - (c in ")]}") for c in text), default=0) > MAX_NESTING:
        raise ValueError(f"nests brackets deeper than the limit of {MAX_NESTING}")
    if forbidden := set(text) & set("#\\'\"\0"):
        raise ValueError(f"the character {forbidden.pop()!r} is not allowed")
    try:
        # ^ is replaced before parsing, so that it binds as tightly as a power does.
        return ast.parse(
            " ".join(text.replace("^", "**").replace("−", "-").replace("–", "-").split()), mode="eval"
        ).body
    except SyntaxError as error:
        raise ValueError(f"is not a formula: {error.msg}, near character {error.offset}") from None
    except (RecursionError, MemoryError):
        raise ValueError(f"has more than the limit of {MAX_OPERATIONS:,} operations") from None


@dataclasses.dataclass(frozen=True)
class Formula:
    text: str
    steps: tuple[_Step, ...] = dataclasses.field(compare=False, repr=False)

    @classmethod
    def parse(cls, text: str) -> "Formula":
        root = _parse(text)
        if isinstance(root, ast.Compare):
            raise ValueError(NOT_A_MARGIN)
        steps, pending = [], [root]
        while pending:  # without recursion, because a long sum is a deep tree
            step, operands = _step(pending.pop())
            steps.append(step)
            pending += operands
        if sum(isinstance(step, tuple) for step in steps) > MAX_OPERATIONS:
            raise ValueError(f"has more than the limit of {MAX_OPERATIONS:,} operations")
        return cls(text, tuple(reversed(steps)))

    def wants(self, available: Collection[str]) -> set[str]:
        """The names that it refers to, whether or not they are available."""
        return {step for step in self.steps if isinstance(step, str)}

    def __call__(self, values: Mapping[str, Real]) -> Real:
        stack: list[Real] = []
        for step in self.steps:
            if isinstance(step, tuple):
                function, arity = step
                stack[-arity:] = [function(*stack[-arity:])]
            else:
                stack.append(values[step] if isinstance(step, str) else step)
        return stack[0]

    def resistance_and_load(self) -> "tuple[Formula, Formula] | None":
        """The added and the subtracted terms of R − Q."""
        node = _parse(self.text)
        added: list[str] = []
        subtracted: list[str] = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            (added if isinstance(node.op, ast.Add) else subtracted).append(f"({ast.unparse(node.right)})")
            node = node.left
        added.append(f"({ast.unparse(node)})")
        return (Formula.parse("+".join(added)), Formula.parse("+".join(subtracted))) if subtracted else None
