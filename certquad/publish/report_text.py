"""What a report says."""

import shlex
from collections.abc import Iterator

from certquad.certificate import Level
from certquad.certificate.encoding import write_support
from certquad.construct.claims import enclose_mass
from certquad.errors import counted, shortened
from certquad.moments.families import parse_family
from certquad.numerics.rationals import fraction_text
from certquad.publish import notation
from certquad.publish.blocks import Block, Grid, Heading, Lines, Literal, Paragraph, Picture, say
from certquad.publish.numerals import Style
from certquad.publish.sheet import is_symmetric, make_table
from certquad.rules.rule import Rule
from certquad.version import VERSION

_LONGEST_FULL_TABLE = 45


def title_of(rule: Rule) -> str:
    if rule.certificate.refutation:
        return "A quadrature extension that does not exist"
    return f"A certified {'nested ' * (len(rule) > 1)}quadrature rule"


def compose(rule: Rule, digits: int, file_name: str) -> Iterator[Block]:
    yield from _claim(rule)
    if rule:
        yield Picture(
            rule[-1],
            "Above, the nodes of each level, with those that it keeps in grey. "
            + "A triangle marks a negative weight. " * any(f.negative_weights for f in rule)
            + f"Below, the weights of level {len(rule)}.",
        )
    yield from _polynomials(rule)
    if rule:
        yield from _root_counts(rule)
    yield from _checking(rule, file_name)
    if rule:
        yield from _tables(rule, digits)


def _claim(rule: Rule) -> Iterator[Block]:
    yield Heading("The claim")
    yield from _weight_function(rule)
    if fixed := rule.certificate.fixed_nodes:
        yield say(
            f"The rule starts from the fixed nodes ${', '.join(map(notation.rational, fixed))}$."
        )
    if rule:
        yield say(
            r"Each level below is a formula $\sum w_{i} f(t_{i})$ for $\int f(t) \rho(t) \,dt$. "
            "It keeps the nodes before it and adds $p$ real and distinct nodes in the support. "
            "It is exact for every polynomial up to its degree $d$. The error is the integral "
            "less the sum for $f(t) = t^{d+1}$, divided by the mass."
        )
        header = "level", "$p$", "points", "degree", "error", "negative weights", "zero weights"
        yield Grid([header, *(_summary(i, x) for i, x in enumerate(rule.certificate.levels, 1))])
    if step := rule.certificate.refutation:
        cause = step.explain(rule.weight.support).replace(f" {rule.weight.support}", "")
        yield say(
            f"At level {len(rule) + 1}, no extension by {counted(step.add, 'point')} "
            f"exists: {cause.replace('G ', '$G$ ')}."
        )


def _weight_function(rule: Rule) -> Iterator[Block]:
    claim, name = rule.certificate.weight, Literal(shortened(rule.name))
    mass = notation.quantity(enclose_mass(rule.weight, 30), 16, 60)
    mass = mass if mass.startswith("\\") else f"= {mass}"
    where = rf"on ${notation.interval(claim.support)}$ with the mass $\int \rho(t) \,dt {mass}$"
    if claim.family is None:
        yield say(rf"The weight function $\rho$ lives {where}. Its author labels it ", name, ".")
        yield say(
            f"Everything here rests on a hypothesis: the {len(claim.moments)} moments and the "
            "mass that the certificate lists. The verifier does not check that they belong to "
            "the label."
        )
        return
    density = notation.density(rule.weight)
    formula = rf", that is $\rho(t) \propto {density}$," if density else ""
    yield say(
        "The weight function is ",
        name,
        f"{formula} {where}. The verifier recomputes its moments from the parameters.",
    )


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
    yield Heading("The polynomials")
    yield say(
        "Let $F$ be the monic polynomial whose roots are the nodes so far. The new nodes of a "
        "level are the roots of the monic $G$ of degree $p$ with "
        r"$\int F(t) G(t) t^{k} \rho(t) \,dt = 0$ for $k = 0, \ldots, p - 1$. "
        + "At each level that exists, $G$ is proved to be the only solution. " * bool(rule)
        + "Long ones are rounded or cut here; the certificate has every coefficient." * is_abridged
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
    if rule.certificate.weight.family is not None:
        yield say("This command builds the rule afresh:")
        yield Lines([" ".join(_request(rule))])


def _request(rule: Rule) -> Iterator[str]:
    certificate = rule.certificate
    steps = [*rule.tower, *([certificate.refutation.add] if certificate.refutation else [])]
    yield from ("certquad", "generate", f'"{rule.name}"', "--add", ",".join(map(str, steps)))
    if parse_family(rule.name).support != rule.weight.support:
        yield f"--interval={','.join(write_support(rule.weight.support))}"
    if certificate.fixed_nodes:
        yield f"--fixed-nodes={','.join(map(fraction_text, certificate.fixed_nodes))}"
    if rule:
        yield from ("--digits", str(rule.digits))


def _tables(rule: Rule, digits: int) -> Iterator[Block]:
    halved = [f.points > _LONGEST_FULL_TABLE and is_symmetric(f) for f in rule]
    centre = notation.rational(rule.certificate.weight.centre)
    yield Heading("Nodes and weights")
    yield say(
        f"Every number is correctly rounded to {digits} significant digits. The weights sum to "
        "the mass. The index of a node is the first level that has it."
        + (
            f" Formulas of more than {_LONGEST_FULL_TABLE} points are half tables: mirror the "
            f"nodes about ${centre}$, with the same weights."
        )
        * any(halved)
    )
    for formula, is_half in zip(rule, halved, strict=True):
        yield make_table(formula, Style(digits), is_half)
