"""What the other tables of a file say about one: which rule it should be, and what it lacks.

Halves, embedded rules and padding are sound layouts, but each could also explain away a blunder.
So every entry must be accounted for, and a table must be like the others of its series.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

from certquad.auditor.decision import Facts
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.match import Match
from certquad.auditor.identify.names import series_of
from certquad.auditor.identify.table import Table

_AGREEING = 2
"""So many tables make a habit. One that differs from more than twice as many is the odd one."""


def by_series(tables: Sequence[Table]) -> list[list[Table]]:
    """The tables of each series, or of one pair of arrays that a routine fills again and again."""
    series: dict[object, list[Table]] = defaultdict(list)
    for table in tables:
        weights = table.arrays[1]
        refilled = (
            (weights.name, weights.scope) if weights.scope and weights.group is None else table
        )
        series[series_of(weights) or refilled].append(table)
    return list(series.values())


def expected_rule(matches: Sequence[Match | None]) -> Claim | None:
    """The rule and weight function of most tables of a series, among those that are recognised."""
    known = [match for match in matches if match and match.most_agree and match.has_mass]
    kinds = Counter((m.setting, m.candidate.rule) for m in known if m.candidate.points > 1)
    for (setting, rule), count in kinds.most_common(1):
        if 2 * count > kinds.total() and rule != "tower" and not setting.is_fitted:
            return Claim(setting, rule=rule)
    return None


def unused_entries(tables: Sequence[Table]) -> Iterator[tuple[Table, str]]:
    """A question for each table whose arrays have an entry, other than 0, in no table."""
    graded = {number for table in tables for number in table.nodes + table.weights}
    for table in tables:
        for array in dict.fromkeys(table.arrays):
            if left := [n for n in array.numbers if n.value and n not in graded]:
                more = f" and {len(left) - 1} more" * (len(left) > 1)
                entry = (
                    f"{' '.join(left[0].text.split())} on line {left[0].line}{more} of {array.name}"
                )
                advice = "If that is meant, name the arrays with --nodes and --weights."
                yield table, f"No rule uses {entry}. {advice}"


def question_series(series: Sequence[Facts], claim: Claim, halves_in_file: int) -> None:
    """Add a question to each table that breaks its series, or whose layout nothing bears out."""
    for facts in series:
        if facts.is_half and not any(node.plus_minus for node in facts.table.nodes):
            facts.questions += _questions_of_half(facts, series, halves_in_file)
        if facts.omission and sum(other.omission == facts.omission for other in series) < _AGREEING:
            facts.questions.append(
                f"{facts.omission} If other code makes up for that, audit the values it computes."
            )
        elif facts.omission:
            facts.notes.append(f"{facts.omission} So it is in the tables beside it.")
    graded = [facts for facts in series if facts.match]
    unknown = [facts for facts in series if facts.setting and not facts.rule]
    is_odd = len(unknown) == 1 and unknown[0].setting in [f.setting for f in graded if f.points > 1]
    if is_odd and claim.degree is None and not unknown[0].table.stated_degree:
        unknown[0].questions.append(
            "It alone in its series is no known rule. State its --degree, or audit it alone."
        )
    if not claim.setting:
        _question_odd(graded, lambda facts: f"for {facts.setting}", "--weight")
    if not claim.names_formula:
        # A small formula belongs to several rules at once, and a tower changes name as it grows.
        plain = [facts for facts in graded if facts.points > 1 and len(facts.add or ()) < 2]
        plain = [facts for facts in plain if not _is_nested(facts, graded)]
        _question_odd(plain, lambda facts: f"{facts.rule} rules", "--rule")


def _is_nested(facts: Facts, series: Sequence[Facts]) -> bool:
    """Whether a larger table of another rule has all its nodes, as in a tower."""
    larger = [other for other in series if other.points > facts.points and other.rule != facts.rule]
    nodes = {node.value for node in facts.table.nodes} if larger else set()
    return any(nodes <= {node.value for node in other.table.nodes} for other in larger)


def _questions_of_half(facts: Facts, series: Sequence[Facts], halves_in_file: int) -> Iterator[str]:
    """Half of a rule is also what is left of a full table that has lost the other half."""
    table = facts.table
    full = [f for f in series if f.points > 1 and not f.is_half and f.setting == facts.setting]
    if halves_in_file == 1 and table.padding and len(table) + table.padding == facts.points:
        if not facts.assumes("later code"):
            yield (
                f"Its zeros fill it to just {facts.points} rows, so it may be a full table that "
                "has lost a half. If they are padding, audit it without them."
            )
    elif len(full) >= _AGREEING and sum(other.is_half for other in series) == 1:
        yield (
            f"It is a half table, but {len(full)} tables beside it are full, so it may have lost "
            "rows. If it is meant to be a half, audit it alone."
        )


def _question_odd(series: Sequence[Facts], trait: Callable[[Facts], str], option: str) -> None:
    """A series that has two tables of one size is a collection of rules, and none is odd in it."""
    counts = Counter(map(trait, series)).most_common()
    if len(counts) != 2:
        return
    (usual, count), (_, others) = counts
    sizes = {facts.points for facts in series if trait(facts) == usual}
    for facts in series:
        # A blunder easily turns one or two points into another rule, so they count for less.
        is_outnumbered = count + (facts.points <= 2) > _AGREEING * others
        if is_outnumbered and facts.points not in sizes and not _is_announced(facts, usual):
            facts.questions.append(
                f"Unlike this one, {count} tables beside it are {usual}. "
                f"Say which is meant with {option}, or audit it alone."
            )


def _is_announced(facts: Facts, usual: str) -> bool:
    """Whether the formula is of the usual rule too, or the file calls it by its own rule's name."""
    if facts.match is None or not usual.endswith("rules"):
        return False
    candidate, table = facts.match.candidate, facts.table
    text = " ".join([table.name, *(array.context for array in table.arrays)]).lower()
    is_named = candidate.rule != "gauss" and candidate.rule.rstrip("12") in text
    return is_named or usual.split()[0] in candidate.aliases
