"""What a report says."""

import shlex
from collections.abc import Iterator
from contextlib import suppress

from certquad.certificate import Certificate, Level
from certquad.certificate.encoding import write_support
from certquad.certificate.labels import caveat, check_label
from certquad.construct.named import RULES, Shape, requested_recipe
from certquad.errors import InputError, UndecidedError, counted, shortened
from certquad.moments.resolve import parse_name
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import fraction_text
from certquad.publish import notation
from certquad.publish.blocks import (
    Block,
    Grid,
    Heading,
    Lines,
    Literal,
    Paragraph,
    Picture,
    Text,
    say,
)
from certquad.publish.chart import chart_of
from certquad.publish.coq.algebra import exact_levels, obstacle
from certquad.publish.coq.source import check_command
from certquad.publish.numerals import Style
from certquad.publish.sheet import INTERVALS, is_symmetric, make_table
from certquad.rules.refinement import FROM_THE_LABEL
from certquad.rules.rule import Rule
from certquad.version import VERSION

_LONGEST_FULL_TABLE = 45
"""So many rows fill a page."""
_LONGEST_OPTION = 300
"""Nobody would copy a longer one from a printed page."""


def title_of(rule: Rule) -> str:
    """The report's title, which names a standard rule."""
    if step := rule.certificate.refutation:
        outcome = "is redundant" if step.is_redundant else "does not exist"
        return f"A quadrature extension that {outcome}"
    return f"A certified {rule.title or 'nested ' * (len(rule) > 1) + 'quadrature rule'}"


def compose(rule: Rule, style: Style, file_name: str) -> Iterator[Block]:
    """The blocks of the report on a verified rule, whose certificate has this file name."""
    yield from _claim(rule)
    if rule:
        yield from _figure(rule)
    adds_nodes = any(rule.tower)
    if adds_nodes or rule.certificate.refutation:
        yield from _polynomials(rule)
    if adds_nodes:
        yield from _root_counts(rule)
    yield from _checking(rule, file_name)
    if rule:
        yield from _tables(rule, style)


def _figure(rule: Rule) -> Iterator[Block]:
    try:
        chart = chart_of(rule[-1])
    except UndecidedError:
        return  # a picture would show weights of which no digit is known
    kept = ", with those that it keeps in grey" * (len(rule) > 1)
    yield Picture(
        rule[-1],
        f"Above, the nodes of each level{kept}. "
        + "A triangle marks a negative weight. " * bool(chart.negative)
        + f"Below, the weights of level {len(rule)}."
        + " Dotted lines are ends of the support." * bool(chart.x.ends),
    )


def _claim(rule: Rule) -> Iterator[Block]:
    yield Heading("The claim")
    yield from _weight_function(rule)
    yield from _fixed_nodes(rule.certificate)
    if rule:
        yield say(
            r"Each level below is a formula $\sum w_{i} f(t_{i})$ for $\int f(t) \rho(t) \,dt$. "
            "It keeps the nodes before it and adds $p$ real and distinct nodes in the support. "
            "It is exact for every polynomial up to its degree $d$. Its error on $t^{d+1}$ is the "
            "integral less the sum, divided by the mass."
        )
        signs = "negative weights", "zero weights"
        header = "level", "$p$", "points", "degree $d$", "error on $t^{d+1}$", *signs
        yield Grid([header, *(_summary(i, x) for i, x in enumerate(rule.certificate.levels, 1))])
    if step := rule.certificate.refutation:
        cause = step.explain(rule.weight.support).replace(f" {rule.weight.support}", "")
        outcome = "gains anything" if step.is_redundant else "exists"
        yield say(
            f"At level {len(rule) + 1}, no extension by {counted(step.add, 'point')} "
            f"{outcome}: {cause.replace('G ', '$G$ ')}."
        )


def _fixed_nodes(certificate: Certificate) -> Iterator[Block]:
    if fixed := certificate.fixed_nodes:
        nodes = ", ".join(f"${notation.rational(x)}$" for x in fixed)
        yield say(f"The rule starts from the fixed nodes {nodes}.")
    if roots := certificate.fixed_roots:
        places = ", ".join(str(i + 1) for i in roots.left_out)
        but = f", but for numbers {places} in ascending order" if places else ""
        yield say(
            f"{'Further fixed nodes are' if fixed else 'The rule starts from fixed nodes:'} the "
            f"{counted(len(roots.real_roots), 'real root')} of this polynomial{but}."
        )
        monic = [Enclosure.exactly(c / roots.polynomial[-1]) for c in roots.polynomial]
        yield Paragraph([f"${notation.polynomial('P', monic)}$"], is_formula=True)


def _weight_function(rule: Rule) -> Iterator[Block]:
    claim, name = rule.certificate.weight, Literal(shortened(rule.name))
    mass = rf"$\int \rho(t) \,dt {notation.mass(rule.weight)}$"
    where = f"on ${notation.interval(claim.support)}$ with the mass {mass}"
    if claim.family is None:
        yield say(rf"The weight function $\rho$ lives {where}. Its author labels it ", name, ".")
        is_confirmed = check_label(rule.certificate, rule.weight).status == "confirmed"
        yield say(
            " ".join(caveat(rule.certificate, rule.weight))
            + " The generator computed the moments from the label with Arb, and they lie inside "
            "the listed enclosures." * is_confirmed
        )
        return
    form: Text = []
    if density := notation.density(rule.weight):
        form = [rf", that is $\rho(t) \propto {density}$,"]
    elif rule.weight.formula:
        form = [", a multiple of ", Literal(shortened(rule.weight.formula)), ","]
    recomputed = "The verifier recomputes its moments from the parameters."
    yield say("The weight function is ", name, *form, f" {where}. {recomputed}")


def _summary(number: int, level: Level) -> list[str]:
    missed = level.first_missed
    return [
        *map(str, (number, level.add, level.points)),
        str(level.degree) if missed else rf"$\geq {level.degree}$",
        f"${notation.quantity(missed.error)}$" if missed else "not proved",
        *map(str, (level.negative_weights, level.zero_weights)),
    ]


def _polynomials(rule: Rule) -> Iterator[Block]:
    certificate = rule.certificate
    Gs = [level.G for level in certificate.levels]
    if certificate.refutation and certificate.refutation.G:
        Gs.append(certificate.refutation.G)
    equations = [notation.polynomial(f"G_{{{i}}}", G) for i, G in enumerate(Gs, 1)]
    is_abridged = any(r"\approx" in line or r"\cdots" in line for line in equations)
    has_interval = any("[" in line for line in equations)
    yield Heading("The polynomials")
    yield say(
        "Let $F$ be the monic polynomial whose roots are the nodes so far. The new nodes of a "
        "level are the roots of the monic $G$ of degree $p$ with "
        r"$\int F(t) G(t) t^{k} \rho(t) \,dt = 0$ for $k = 0, \ldots, p - 1$. "
        + "At each of these levels, $G$ is proved to be the only solution. " * bool(rule)
        + "Long ones are rounded or cut here; the certificate has every coefficient." * is_abridged
        + " An interval holds a coefficient of which it gives no digit." * has_interval
    )
    yield from (Paragraph([f"${equation}$"], is_formula=True) for equation in equations)
    if certificate.refutation and (sturm := certificate.refutation.sturm):
        is_real = certificate.refutation.reason == "non-real nodes"
        yield say(
            f"The Sturm chain of $G_{{{len(Gs)}}}$ has {sturm.variations[0]} and "
            f"{sturm.variations[1]} sign variations at the ends of the "
            f"{'real line' if is_real else 'support'}, and so {sturm.roots} of its "
            f"{certificate.refutation.add} roots lie there."
        )


def _root_counts(rule: Rule) -> Iterator[Block]:
    yield Heading("Root counts")
    yield say(
        "$V(a)$ and $V(b)$ are the sign variations of the Sturm chain of $G$ at the ends of the "
        "support. Their difference, plus one if $G(a) = 0$, counts its roots there. The resultant "
        "of $F$ and $G$ is not 0, so the nodes are new; the discriminant of $G$ is not 0, so they "
        "are distinct. In ball arithmetic, each coefficient of $G$ is a proved enclosure."
    )
    header = "level", "arithmetic", "$V(a)$", "$V(b)$", "roots", "resultant", "discriminant"
    rows = [
        (
            str(i),
            level.arithmetic,
            *map(str, level.sturm.variations),
            f"{level.sturm.roots} of {level.add}",
            f"${notation.quantity(level.resultant)}$",
            f"${notation.quantity(level.discriminant)}$",
        )
        for i, level in enumerate(rule.certificate.levels, 1)
    ]
    yield Grid([header, *rows])


def _checking(rule: Rule, file_name: str) -> Iterator[Block]:
    name = shlex.quote(file_name)
    yield Heading("How to check it again")
    yield say(
        f"The verifier of certquad {VERSION} accepted the certificate before this report was "
        "written. The SHA-256 of the uncompressed certificate is"
    )
    yield Lines([rule.certificate.sha256])
    yield say("These commands compute that sum, and check every claim again:")
    summing = f"gzip -dc {name} | sha256sum" if file_name.endswith(".gz") else f"sha256sum {name}"
    yield Lines([summing, f"certquad verify {name} --checks"])
    yield say(
        "The verifier shares no code with the generator, and needs only Python's standard "
        "library. Copy the folder ",
        Literal("certquad/verifier"),
        " anywhere, read it, and run it alone:",
    )
    yield Lines([f"python -S -m verifier {name}"])
    yield from _in_coq(rule.certificate, name)
    if rule.certificate.weight.family is not None and (request := _request(rule)):
        yield say("This command builds the rule afresh:")
        yield Lines([" ".join(request)])


def _in_coq(certificate: Certificate, name: str) -> Iterator[Block]:
    """The second check, for as much of the certificate as is exact."""
    count = exact_levels(certificate)
    if obstacle(certificate) is None:
        what, option = "the claim", ""
    elif count and obstacle(certificate.up_to(count)) is None:
        what, option = f"the formulas up to level {count}", f" --level {count}"
    else:
        return
    yield say(
        f"The proof assistant Coq can check {what} too, with no trust in certquad. The heading of "
        "the exported file says what its theorem states and leaves out:"
    )
    yield Lines([f"certquad export {name} --format coq{option} -o Rule.v", check_command("Rule.v")])


def _request(rule: Rule) -> list[str] | None:
    """The command that generates a named family's certificate; None if there is no short one."""
    certificate, support = rule.certificate, rule.weight.support
    words = ["certquad", "generate", f'"{rule.name}"']
    if parse_name(rule.name).support != support:
        words.append(f"--interval={','.join(write_support(support))}")
    tower = _by_name(rule) if certificate.fixed_roots else None
    if tower is None and (tower := _by_steps(certificate)) is None:
        return None
    return [*words, *tower, *(["--digits", str(rule.digits)] if rule else [])]


def _by_name(rule: Rule) -> list[str] | None:
    if rule.title is None or rule.certificate.refutation:
        return None
    shape, n = Shape.of(rule.weight), rule[-1].points
    for name in RULES:
        with suppress(InputError):
            if requested_recipe(name, n, rule.weight).title(shape) == rule.title:
                return ["--rule", name, "--points", str(n)]
    return None


def _by_steps(certificate: Certificate) -> list[str] | None:
    refuted = [certificate.refutation.add] if certificate.refutation else []
    words = ["--add", ",".join(map(str, [*certificate.tower, *refuted]))]
    if certificate.fixed_nodes:
        words.append(f"--fixed-nodes={','.join(map(fraction_text, certificate.fixed_nodes))}")
    if roots := certificate.fixed_roots:
        terms = [f"{fraction_text(c)}*x^{k}" for k, c in enumerate(roots.polynomial) if c]
        words.append(f'--fixed-polynomial="{"+".join(terms[::-1]).replace("+-", "-")}"')
        if roots.left_out or len(words[-1]) > _LONGEST_OPTION:
            return None
    return words


def _tables(rule: Rule, style: Style) -> Iterator[Block]:
    halved = [f.points > _LONGEST_FULL_TABLE and is_symmetric(f) for f in rule]
    tables = [make_table(f, style, is_half) for f, is_half in zip(rule, halved, strict=True)]
    sentences = [f"Every number is correctly rounded to {style}."]
    sentences += [INTERVALS] * any(table.has_intervals for table in tables)
    if any(table.rests_on_label for table in tables):
        sentences.append(FROM_THE_LABEL)
    sentences.append("The weights sum to the mass.")
    sentences.append("The index of a node is the first level that has it.")
    if any(halved):
        sentences.append(
            f"Formulas of more than {_LONGEST_FULL_TABLE} points are half tables: mirror the nodes "
            f"about ${notation.rational(rule.certificate.weight.centre)}$, with the same weights."
        )
    yield Heading("Nodes and weights")
    yield say(" ".join(sentences))
    yield from tables
