"""What an expression can be worth: a number, a list, a range of indices, or nothing known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from certquad.reading.terms import Kind, Term, is_rounded


@dataclass(slots=True)
class Listing:
    """A list, tuple, dictionary or matrix."""

    items: list["Value"]
    keys: Sequence[str] = ()
    """One for each item, "" where it has none; or no keys at all."""
    is_record: bool = False
    """The arguments of a call such as Point(x, w), which belong to one point."""
    borrowed: list["Variable"] = field(default_factory=list)
    """The arrays that its entries were copied from."""
    is_turned: bool = False
    """Whether some of the copied entries were reversed or negated, as a mirror image is."""


@dataclass(slots=True)
class Unknown:
    """An expression with no known value. Tables may still stand inside it."""

    start: int
    parts: list[Listing] = field(default_factory=list)
    text: str = ""
    """The contents, if it is a string."""


@dataclass(slots=True)
class Slice:
    """None stands for a bound that is left out or is not known."""

    first: int | None
    last: int | None
    step: int


Other = Listing | Unknown | Slice
Value = Term | Other
Index = tuple[int, ...]


@dataclass(eq=False, slots=True)
class Scope:
    """A function, class or branch, with the constants and arrays that were set in it."""

    path: tuple[str, ...] = ()
    parent: "Scope | None" = None
    names: dict[str, "Term | Variable | None"] = field(default_factory=dict)
    blocks: int = 0

    def inner(self, label: str) -> "Scope":
        self.blocks += 1
        return Scope((*self.path, label or f"block {self.blocks}"), self)

    def outwards(self) -> Iterator["Scope"]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent


@dataclass(eq=False, slots=True)
class Variable:
    """An array, as its literal and the assignments after it have filled it."""

    name: str
    scope: Scope
    start: int
    cells: dict[Index, Value] = field(default_factory=dict)
    nested: Listing | None = None
    """Instead of cells, a literal that holds lists."""
    zero: Term | None = None
    """What an entry that is never set holds, after `zeros(n)`."""
    is_single: bool = False
    serial: int = 0
    is_copy: bool = False
    """Its entries are all printed in other arrays, so it is no table of its own."""


def whole_number(value: Value) -> int | None:
    if isinstance(value, Term) and value.kind == Kind.INTEGER and value.value.denominator == 1:
        return value.value.numerator
    return None


def has_digits(value: Value) -> bool:
    """Whether it is a rounded decimal that is printed right here."""
    anchor = value.anchor if isinstance(value, Term) else None
    return anchor is not None and not anchor.refers_to and is_rounded(anchor)


def listings_in(values: Sequence[Value]) -> list[Listing]:
    found: list[Listing] = []
    for value in values:
        if isinstance(value, Listing):
            found.append(value)
        elif isinstance(value, Unknown):
            found += value.parts
    return found
