"""Claims to JSON values and back. Reading expects a document that the verifier has parsed."""

import json
from fractions import Fraction
from typing import Any

from certquad.certificate.model import (
    FixedRoots,
    Level,
    MissedMoment,
    Reason,
    Refutation,
    Row,
    ScaledEnclosure,
    SturmCount,
    WeightClaim,
    map_weights,
)
from certquad.moments.weight import Support
from certquad.numerics.enclosure import Enclosure
from certquad.numerics.rationals import fraction_text, parse_fraction
from certquad.numerics.rounding import terminating_text

Json = Any
_ONE_LINE = 100


def layout(value: Json, indent: str = "") -> str:
    """JSON text with one claim a line: short containers and enclosures are not broken up."""
    inner = indent + " "
    if isinstance(value, dict) and value and "node" not in value:
        items = [f"{json.dumps(key)}: {layout(item, inner)}" for key, item in value.items()]
        opening, closing = "{", "}"
    elif isinstance(value, list) and not (len(value) == 2 and isinstance(value[0], str)):
        items = [layout(item, inner) for item in value]
        opening, closing = "[", "]"
    else:
        return json.dumps(value)
    if sum(map(len, items)) + 2 * len(items) < _ONE_LINE:
        return opening + ", ".join(items) + closing
    return f"{opening}\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}{closing}"


def write_value(x: Enclosure) -> Json:
    """An exact value as one string, an enclosure as a pair."""
    if x.is_exact:
        return fraction_text(x.lower)
    return [terminating_text(end) or fraction_text(end) for end in (x.lower, x.upper)]


def read_number(text: str) -> Fraction:
    """The exact value of a number of the format."""
    return parse_fraction(text, "certificate")


def read_value(value: Json) -> Enclosure:
    """The enclosure of an exact number, or of a pair of end points."""
    if isinstance(value, str):
        return Enclosure.exactly(read_number(value))
    return Enclosure(read_number(value[0]), read_number(value[1]))


def write_support(support: Support) -> Json:
    """The two ends as text, with "-inf" and "inf" for infinite ones."""
    return [
        "-inf" if support.a is None else fraction_text(support.a),
        "inf" if support.b is None else fraction_text(support.b),
    ]


def write_weight(weight: WeightClaim) -> Json:
    """The member "weight" of a certificate."""
    name: Json = {"family": weight.family, "parameters": [*map(fraction_text, weight.parameters)]}
    if weight.mass is not None:
        name = {"hypothesis": {"label": weight.label, "mass": write_value(weight.mass)}}
    return {
        **name,
        "support": write_support(weight.support),
        "centre": fraction_text(weight.centre),
        **_write_recurrence(weight.recurrence),
        "moments": [write_value(moment) for moment in weight.moments],
    }


def _write_recurrence(coefficients: tuple[Enclosure, ...]) -> Json:
    values = [write_value(x) for x in coefficients]
    return {"recurrence": {"alpha": values[1::2], "beta": values[::2]}} if values else {}


def _read_recurrence(data: Json) -> tuple[Enclosure, ...]:
    values = data["beta"] + data["alpha"]
    values[::2], values[1::2] = data["beta"], data["alpha"]
    return tuple(map(read_value, values))


def read_weight(data: Json) -> WeightClaim:
    """The claim in the member "weight", whose form the verifier has checked."""
    a, b = (None if end.endswith("inf") else read_number(end) for end in data["support"])
    hypothesis = data.get("hypothesis")
    return WeightClaim(
        support=Support(a, b),
        centre=read_number(data["centre"]),
        moments=tuple(map(read_value, data["moments"])),
        family=data.get("family"),
        parameters=tuple(map(read_number, data.get("parameters", ()))),
        label=hypothesis and hypothesis["label"],
        mass=hypothesis and read_value(hypothesis["mass"]),
        recurrence=_read_recurrence(data["recurrence"]) if "recurrence" in data else (),
    )


def write_fixed_roots(roots: FixedRoots | None) -> Json:
    """The part of the top object that states these roots; it is empty if there are none."""
    if roots is None:
        return {}
    return {
        "fixed_roots": {
            "polynomial": [fraction_text(c) for c in roots.polynomial],
            "real_roots": [write_value(x) for x in roots.real_roots],
            "left_out": list(roots.left_out),
        }
    }


def read_fixed_roots(top: Json) -> FixedRoots | None:
    """The member "fixed_roots" of a whole certificate, if it has one."""
    if (data := top.get("fixed_roots")) is None:
        return None
    return FixedRoots(
        polynomial=tuple(map(read_number, data["polynomial"])),
        left_out=tuple(data["left_out"]),
        real_roots=tuple(map(read_value, data["real_roots"])),
    )


def write_level(level: Level) -> Json:
    """One item of the member "levels"."""
    missed, krawczyk = level.first_missed, {"krawczyk": True} if level.krawczyk_hint else {}
    return {
        "add": level.add,
        "points": level.points,
        "arithmetic": level.arithmetic,
        "G": [write_value(c) for c in level.G],
        "sturm": _write_sturm(level.sturm),
        "resultant": _write_scaled(level.resultant),
        "discriminant": _write_scaled(level.discriminant),
        "degree": level.degree,
        "first_missed": missed and {"order": missed.order, "error": write_value(missed.error)},
        "negative_weights": level.negative_weights,
        "zero_weights": level.zero_weights,
        "digits": level.digits,
        "formula": [
            {"level": row.level, "node": write_value(row.node), "weight": weight}
            for row, weight in zip(level.rows, map_weights(write_value, level), strict=True)
        ],
        "hints": {**_write_hints(level), "evaluation": level.evaluation_hint, **krawczyk},
    }


def read_level(data: Json) -> Level:
    """The claims in one item of "levels", whose form the verifier has checked."""
    missed = data["first_missed"]
    return Level(
        add=data["add"],
        arithmetic=data["arithmetic"],
        G=tuple(map(read_value, data["G"])),
        sturm=_read_sturm(data["sturm"]),
        resultant=_read_scaled(data["resultant"]),
        discriminant=_read_scaled(data["discriminant"]),
        degree=data["degree"],
        first_missed=missed and MissedMoment(missed["order"], read_value(missed["error"])),
        negative_weights=data["negative_weights"],
        zero_weights=data["zero_weights"],
        digits=data["digits"],
        rows=tuple(
            Row(row["level"], read_value(row["node"]), read_value(row["weight"]))
            for row in data["formula"]
        ),
        precision_hint=read_hint(data, "precision"),
        dense_hint=bool(read_hint(data, "dense")),
        evaluation_hint=read_hint(data, "evaluation"),
        krawczyk_hint=bool(read_hint(data, "krawczyk")),
    )


def write_refutation(refutation: Refutation) -> Json:
    """The member "refutation" of a certificate."""
    data: Json = {
        "add": refutation.add,
        "arithmetic": refutation.arithmetic,
        "reason": refutation.reason.value,
    }
    if refutation.G is not None:
        data["G"] = [write_value(c) for c in refutation.G]
    if refutation.sturm is not None:
        data["sturm"] = _write_sturm(refutation.sturm)
    return {**data, "hints": _write_hints(refutation)}


def read_refutation(data: Json) -> Refutation:
    """The claim in the member "refutation", whose form the verifier has checked."""
    return Refutation(
        add=data["add"],
        arithmetic=data["arithmetic"],
        reason=Reason(data["reason"]),
        precision_hint=read_hint(data, "precision"),
        dense_hint=bool(read_hint(data, "dense")),
        G=tuple(map(read_value, data["G"])) if "G" in data else None,
        sturm=_read_sturm(data["sturm"]) if "sturm" in data else None,
    )


def read_hint(data: Json, name: str) -> int:
    """A hint, or 0 if it is absent or not a whole number."""
    hint = data.get("hints", {}).get(name)
    return max(hint, 0) if isinstance(hint, int) else 0


def _write_hints(step: Level | Refutation) -> Json:
    return {"precision": step.precision_hint, **({"dense": True} if step.dense_hint else {})}


def _write_scaled(x: Enclosure | ScaledEnclosure) -> Json:
    if isinstance(x, Enclosure):
        return write_value(x)
    return {"enclosure": write_value(x.enclosure), "power_of_ten": x.power_of_ten}


def _read_scaled(data: Json) -> Enclosure | ScaledEnclosure:
    if isinstance(data, dict):
        return ScaledEnclosure(read_value(data["enclosure"]), data["power_of_ten"])
    return read_value(data)


def _write_sturm(count: SturmCount) -> Json:
    return {"variations": list(count.variations), "roots": count.roots}


def _read_sturm(data: Json) -> SturmCount:
    return SturmCount((data["variations"][0], data["variations"][1]), data["roots"])
