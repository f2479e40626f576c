"""A table that is unlike the others of its series, as a Lobatto rule in a Gauss routine is."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from certquad.auditor.checks.facts import Facts
from certquad.auditor.checks.rows import HABIT, questions_of_layout
from certquad.auditor.identify.claim import Claim
from certquad.auditor.identify.match import Match
from certquad.auditor.identify.names import matrix_of, series_of
from certquad.auditor.identify.table import Table
from certquad.construct.named import GRIDS


def by_series(tables: Sequence[Table]) -> list[list[Table]]:
    """The tables of each series, or the columns of one matrix, or an array that is filled again."""
    series: dict[object, list[Table]] = defaultdict(list)
    for table in tables:
        nodes, weights = table.arrays[:2]
        is_refilled = weights.scope and weights.group is None
        is_by_column = weights.group is not None and weights.group != nodes.group
        own = (matrix_of(weights), weights.scope) if is_refilled or is_by_column else weights
        series[series_of(weights) or own].append(table)
    return list(series.values())


def expected_rule(matches: Sequence[Match | None]) -> Claim | None:
    """The rule and weight function of most tables of a series, among those that are recognised."""
    known = [match for match in matches if match and match.most_agree and match.has_mass]
    kinds = Counter((m.setting, m.candidate.rule) for m in known if m.candidate.points > 1)
    for (setting, rule), count in kinds.most_common(1):
        if 2 * count > kinds.total() and rule != "tower" and not setting.is_fitted:
            return Claim(setting, rule=rule)
    return None


def question_series(series: Sequence[Facts], claim: Claim) -> None:
    """Add a question to each table that breaks its series, or whose layout nothing bears out."""
    for facts in series:
        facts.questions += questions_of_layout(facts, series)
        if facts.omission and not facts.questions:
            facts.notes.append(f"{facts.omission} So it is in the tables beside it.")
    series = [facts for facts in series if not facts.table.alone]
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
        for facts in graded:
            is_called_gauss = all("gauss" in array.name.lower() for array in facts.table.arrays)
            if is_called_gauss and facts.points == 2 and facts.rule in GRIDS:
                facts.questions.append("Its name says Gauss. If this rule is meant, give --rule.")
        # A small formula belongs to several rules at once, and a tower changes name as it grows.
        plain = [facts for facts in graded if facts.points > 1 and len(facts.add or ()) < 2]
        plain = [facts for facts in plain if not _is_nested(facts, graded)]
        _question_odd(plain, lambda facts: f"{facts.rule} rules", "--rule")


def _is_nested(facts: Facts, series: Sequence[Facts]) -> bool:
    """Whether a larger table of another rule has all its nodes, as in a tower."""
    larger = [other for other in series if other.points > facts.points and other.rule != facts.rule]
    nodes = {node.value for node in facts.table.nodes} if larger else set()
    return any(nodes <= {node.value for node in other.table.nodes} for other in larger)


def _question_odd(series: Sequence[Facts], trait: Callable[[Facts], str], option: str) -> None:
    """A series that has two tables of one size is a collection of rules, and none is odd in it."""
    counts = Counter(map(trait, series)).most_common()
    if len(counts) != 2:
        return
    (usual, count), (_, others) = counts
    sizes = {facts.points for facts in series if trait(facts) == usual}
    for facts in series:
        # A blunder easily changes a mass, or turns one or two points into another rule.
        is_easy = facts.points <= 2 or option == "--weight"
        is_outnumbered = count + is_easy > HABIT * others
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
