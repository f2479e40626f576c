"""What an expression can be worth: a number, a list, a range of indices, or nothing known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from certquad.sheets.assumption import Assumption
from certquad.sheets.number import is_rounded
from certquad.sheets.terms import Term, Type

MOST_REPEATS = 1000
"""A longer run of one number, as in `[0.0] * n`, is storage and no table."""


@dataclass(slots=True)
class Listing:
    """A list, tuple, dictionary or matrix, from `start` to `end`."""

    items: list["Operand"]
    start: int
    end: int
    keys: Sequence[str] = ()
    """One for each item as printed, "" where it has none; or no keys at all."""
    is_record: bool = False
    """The arguments of a call such as Point(x, w), which belong to one point."""
    is_vector: bool = False
    """Whether it is known to calculate entry by entry, as NumPy's arrays do."""
    is_tuple: bool = False
    """Whether it cannot be written to, as a tuple or Kotlin's `listOf` cannot."""
    is_column: bool | None = None
    """How a MATLAB or Julia vector stands, if that is known."""
    type: Type | None = None
    """The type to which its entries are converted, also those that are set later."""
    borrowed: tuple["Variable", ...] = ()
    """The arrays that its entries were copied from."""
    is_turned: bool = False
    """Whether some of the copied entries were reversed or negated, as a mirror image is."""
    assumptions: tuple[Assumption, ...] = ()

    @property
    def is_flat(self) -> bool:
        """Whether it holds no lists and has no keys."""
        return not (any(self.keys) or listings_in(self.items))

    @property
    def is_immutable(self) -> bool:
        """Whether it is a tuple, as are the lists in it."""
        return self.is_tuple and all(x.is_immutable for x in listings_in(self.items))

    @property
    def is_point(self) -> bool:
        """Whether it is the arguments of a call, with no list among them."""
        return self.is_record and not listings_in(self.items)


@dataclass(slots=True)
class Unknown:
    """An expression with no known value."""

    start: int
    end: int


@dataclass(slots=True)
class Slice(Unknown):
    """A range of indices. None stands for a bound that is left out, or is not known."""

    first: int | None
    last: int | None
    step: int
    is_known: bool


Other = Listing | Unknown
Operand = Term | Other
Index = tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Declared:
    """What a declaration says of a name."""

    type: Type | None = None
    is_constant: bool = False
    suffix: str = ""
    """Fortran's kind, as it would end a literal."""
    extents: tuple[range | None, ...] = ()
    """The indices along each axis of an array, or None where they are not known."""


@dataclass(eq=False, slots=True)
class Scope:
    """A routine, class or branch, with the constants and arrays that were set in it."""

    path: tuple[str, ...] = ()
    parent: "Scope | None" = None
    is_routine: bool = True
    excluded: range = range(0)
    """The text of the earlier branches of its `if` or `switch`, which do not run if it does."""
    names: dict[str, "Term | Variable | None"] = field(default_factory=dict)
    declared: dict[str, Declared] = field(default_factory=dict)
    blocks: int = 0
    last_choice: int = 0
    """Where the latest `if` or `switch` inside it begins."""
    outwards: tuple["Scope", ...] = field(init=False)
    """This scope and those around it."""

    def __post_init__(self) -> None:
        self.outwards = (self, *(self.parent.outwards if self.parent else ()))

    @property
    def routine(self) -> "Scope":
        """The innermost routine around it, or the file."""
        return self if self.is_routine or not self.parent else self.parent.routine


@dataclass(eq=False, slots=True)
class Variable:
    """An array, as its literal and the assignments after it have filled it."""

    name: str
    scope: Scope
    declared: Declared
    literal: Listing
    """What it was given as a whole. Its items are in `cells` if it is flat."""
    cells: dict[Index, Operand] = field(default_factory=dict)
    assumptions: list[Assumption] = field(default_factory=list)
    is_zeroed: bool = False
    """Whether an entry that is never set is 0."""
    is_read: bool = False
    is_copy: bool = False
    """Its entries are all printed in other arrays, so it is no table of its own."""
    earlier: "Variable | None" = None
    """The array of this name that its entries overwrite."""
    copies: list[Operand] | None = None
    """Its entries as other arrays get them, kept until one is set."""

    @property
    def is_constant(self) -> bool:
        """Whether it is declared so, with its entries."""
        return self.declared.is_constant and bool(self.literal.items)

    @property
    def is_whole(self) -> bool:
        """Whether it holds only whole numbers, which a later statement may divide."""
        return all(isinstance(x, Term) and x.value.denominator == 1 for x in self.cells.values())

    @property
    def is_blank(self) -> bool:
        """Whether it holds only zeros, and is waiting to be filled. 5/9 is no such zero."""
        cells = self.cells.values() or [*terms_in(self.literal)]
        return len(cells) > 1 and all(
            isinstance(x, Term)
            and not (x.value or (x.anchor and {*"/*"} & {*x.anchor.origin.text}))
            for x in cells
        )

    def has_values(self, listing: Listing) -> bool:
        """Whether the list is a copy of this array, perhaps of another type."""
        own = [x.value for x in self.copies or () if isinstance(x, Term)]
        return listing.borrowed == (self,) and own == [x.value for x in terms_in(listing)]


def whole_number(value: Operand) -> int | None:
    """The value, if it is known to be an integer."""
    is_integer = isinstance(value, Term) and value.type == Type.INTEGER and not value.assumptions
    return int(value.value) if is_integer and isinstance(value, Term) else None


def has_digits(value: Operand) -> bool:
    """Whether it is a rounded decimal that is printed right here."""
    anchor = value.anchor if isinstance(value, Term) else None
    return anchor is not None and not anchor.refers_to and is_rounded(anchor)


def is_round(value: Operand) -> bool:
    """Whether it holds only round numbers, as the arguments of plot([0 1], [0.5 0.5]) do."""
    return not any(has_digits(x) or 1000 % x.value.denominator for x in terms_in(value))


def is_followed(value: Operand) -> bool:
    """Whether its value is known, but for unknown wrappers and later code."""
    return not isinstance(value, Unknown) and all(
        assumption.kind != "not followed" for assumption in value.assumptions
    )


def listings_in(values: Sequence[Operand]) -> list[Listing]:
    """Those of the values that are lists."""
    return [value for value in values if isinstance(value, Listing)]


def terms_in(value: Operand) -> Iterator[Term]:
    """The numbers of a list, at any depth."""
    if isinstance(value, Listing):
        for item in value.items:
            if isinstance(item, Term):
                yield item
            else:
                yield from terms_in(item)
    elif isinstance(value, Term):
        yield value
