"""The calls whose meaning is plain: roots and the like, casts, and the makers of lists."""

import re
from collections.abc import Sequence
from dataclasses import replace

from certquad.reading import terms
from certquad.reading.code.values import Listing, Unknown, Value, listings_in, whole_number
from certquad.reading.terms import Kind, Term

_TYPE = re.compile(
    r"(?i:.*(?:float|double|real|scalar|decimal|_cast|_t$|type$|^mpf|^big|^dble|^num$|^vpa$|^sym$"
    r"|^single$|^parse$|^convert$|^fraction$|^rational$|^as\.numeric$|^f(?:32|64)$|^dd$|^qd$).*)|[TRFS]"
)
_SINGLE = re.compile(r"(?:static_cast<)?(?:[fF]loat32|single|f32)>?|static_cast<float>")
_QUOTIENTS = frozenset(["fraction", "rational", "mpq", "fmpq"])
_JOINERS = frozenset(["c", "concatenate", "hstack", "r_", "vcat", "hcat", "horzcat", "vertcat"])
_REVERSERS = frozenset(["rev", "reverse", "reversed", "flip", "fliplr", "flipud"])
_LISTS = re.compile(r"(?i).*(?:vec|array|list|tuple|float|real|^sa$|^t$|^of$).*")


def is_type(name: str) -> bool:
    return _TYPE.fullmatch(name) is not None


def cast(term: Term, type_name: str, start: int, end: int) -> Term:
    anchor = term.anchor
    if anchor and _SINGLE.fullmatch(type_name):
        anchor = replace(anchor, stored_bits=24)
    return replace(term, start=start, end=end, kind=max(term.kind, Kind.FULL), anchor=anchor)


def typed(listing: Listing, type_name: str) -> Listing:
    """The list with each of its numbers cast."""
    items = [
        cast(x, type_name, x.start, x.end) if isinstance(x, Term) else x for x in listing.items
    ]
    return replace(listing, items=items)


def joined(items: Sequence[Value]) -> Listing:
    """The entries of these lists and numbers, end to end."""
    whole = Listing([])
    for item in items:
        if isinstance(item, Listing) and not listings_in(item.items):
            whole.items += item.items
            whole.borrowed += item.borrowed
            whole.is_turned |= item.is_turned
        else:
            whole.items.append(item)
    return whole


def call(name: str, bracket: str, arguments: Listing, start: int, end: int) -> Value:
    """The value of name(arguments). It may raise NoValueError."""
    full = name
    name = re.split(r"::|\.(?!numeric)", re.sub(r"<.*>", "", name))[-1]
    items = arguments.items
    plain = [x for x, key in zip(items, arguments.keys, strict=True) if not key]
    if name in _JOINERS and len(plain) == len(items):
        is_wrapped = len(items) == 1 and isinstance(items[0], Listing)
        return joined(listings_in(items)[0].items if is_wrapped else items)
    if lists := listings_in(items):
        return _on_lists(name, lists, arguments)
    numbers = [x for x in plain if isinstance(x, Term)]
    if (
        (bracket == "(" or name.istitle())
        and len(name) > (bracket != "(")
        and (value := _on_numbers(full, name, numbers, plain, start, end))
    ):
        return value
    if not numbers or (bracket == "[" and all(whole_number(x) is not None for x in numbers)):
        return (
            Listing([*items], arguments.keys, is_record=True)
            if any(arguments.keys)
            else Unknown(start)
        )
    return Listing([*items], arguments.keys, is_record=not _LISTS.fullmatch(name))


def _on_lists(name: str, lists: list[Listing], arguments: Listing) -> Value:
    first = lists[0]
    if name in _REVERSERS and first is arguments.items[0]:
        return replace(first, items=first.items[::-1], is_turned=True)
    if name.lower() == "reshape" and len(lists) == 2 and len(lists[1].items) == 2:
        height = whole_number(lists[1].items[0]) or 0
        starts = range(0, len(first.items), height) if height > 0 else ()
        return (
            Listing([Listing(first.items[at : at + height]) for at in starts]) if starts else first
        )
    if len(lists) > 1 or any(
        key and x is first for x, key in zip(arguments.items, arguments.keys, strict=True)
    ):
        return Listing([*arguments.items], arguments.keys)
    if first.is_record and not _LISTS.fullmatch(name):
        return first
    if first.borrowed and not _LISTS.fullmatch(name):
        return Unknown(0)  # a function of an array, such as its sum
    types = [x.text for x in arguments.items if isinstance(x, Unknown)]
    if any(_SINGLE.fullmatch(text.rpartition(".")[2]) for text in [name, *types]):
        return typed(first, "f32")
    return first


def _on_numbers(
    full: str, name: str, numbers: list[Term], plain: list[Value], start: int, end: int
) -> Term | None:
    lower = name.lower().replace("√", "sqrt")
    if lower == "pi" and not plain:
        return terms.pi(start, end)
    if not numbers:
        return None
    spellings = (lower, lower.removeprefix("d"), lower[:-1] if lower[-1:] in "flq" else "")
    function = next((each for each in spellings if each in terms.FUNCTIONS), None)
    if function and len(plain) == 1:
        return terms.call(function, numbers[0], start, end)
    if len(numbers) == len(plain) == 2 and (lower in _QUOTIENTS or "pow" in spellings):
        term = terms.combine("/" if lower in _QUOTIENTS else "^", *numbers)
        return cast(term, "", start, end)
    is_macro = name.isupper() or name.startswith("_")
    is_wrapper = is_type(full) or is_macro or name[:1].isupper()
    if name in ("real", "vpa", "mpf", "BigFloat") and plain[0] is numbers[0]:  # then a precision
        return cast(numbers[0], full, start, end)
    # WRAP(T, 113, x): a type and perhaps a precision come before the number.
    if is_wrapper and plain[-1] is numbers[-1]:
        leading = all(whole_number(x) is not None for x in numbers[:-1])
        is_alone = len(plain) == 1 and (is_type(full) or whole_number(numbers[0]) is None)
        if is_alone or (leading and isinstance(plain[0], Unknown) and (is_macro or is_type(full))):
            return cast(numbers[-1], full, start, end)
    return None
