"""Three promises, for sound tables from mpmath in every layout, each damaged in one everyday way.

A sound table passes. A damaged one does not, although its file is long and only found in a folder.
A repair changes no right entry, and gives a changed entry its true value.
"""

import random
import re
from pathlib import Path

import numpy as np
import pytest
from support.audited import cosines, gauss, lobatto, radau
from support.layouts import LAYOUTS, write

import certquad
from certquad.auditor.source.documents import read_document

RULES = [
    lambda n, digits: gauss(n, digits=digits),
    lambda n, digits: gauss(n - 2, digits=digits),
    lambda n, digits: gauss(n, digits=digits, shift=0.5, scale=0.5, factor=0.5),
    lambda n, digits: gauss(n + 1, digits=digits, shift=3, scale=2, factor=2),
    lambda n, digits: gauss(n, "hermite", digits=digits),
    lambda n, digits: gauss(n - 1, "laguerre", digits=digits),
    lambda n, digits: gauss(n, "jacobi", 1, 0, digits=digits),
    lambda n, digits: lobatto(n, digits),
    lambda n, digits: radau(n),
    lambda n, digits: cosines(range(n + 1), n),
]
LISTS = {
    "java": ("class Rule {{\n{}}}\n", "static final double[] {} = {{{}}};\n", "//"),
    "cs": ("class Rule {{\n{}}}\n", "static readonly double[] {} = new double[] {{{}}};\n", "//"),
    "go": ("package rule\n{}", "var {} = []float64{{{}}}\n", "//"),
    "rs": ("{}", "const {}: &[f64] = &[{}];\n", "//"),
    "js": ("{}", "const {} = [{}];\n", "//"),
    "php": ("<?php\n{}", "${} = [{}];\n", "#"),
    "kt": ("{}", "val {} = doubleArrayOf({})\n", "//"),
}
NAMES = [("x", "w"), ("nodes", "weights"), ("xg", "wg"), ("gp", "gw"), ("r", "h"), ("T", "A")]
ONE_LIST_EACH = [*LISTS, "fortran-data", "fortran-free", "c-arrays", "python-arrays", "matlab-rows"]


def written(layout, folder, columns, names):
    folder.mkdir(parents=True)
    if layout not in LISTS:
        return write(layout, folder, *columns)
    frame, form, comment = LISTS[layout]
    reals = ([text if "." in text else f"{text}.0" for text in column] for column in columns)
    lists = "".join(
        form.format(name, ",\n".join(own)) for name, own in zip(names, reals, strict=True)
    )
    path = folder / f"rule.{layout}"
    path.write_text(frame.format(lists) + f"{comment} Nothing more is said of them here.\n" * 80)
    return path


def retyped(change):
    """Damage to the digits of one long entry. `change` gets them from the third on."""

    def damage(x, w, chance):
        column = chance.choice((x, w))
        i = chance.randrange(len(column))
        if found := re.search(r"[1-9]\.?\d\.?(\d{5,})", column[i]):
            digits = found[1]
            if len(set(digits[:4])) == 4:
                column[i] = column[i].replace(digits, change(digits), 1)

    return damage


def entry(change):
    """Damage to one entry, which `change` gets with its column."""

    def damage(x, w, chance):
        column = chance.choice((x, w))
        i = chance.randrange(1, len(column))
        if float(column[i]):
            column[i] = change(column[i], column[i - 1])

    return damage


def swapped(x, w, chance):
    column, i = chance.choice((x, w)), chance.randrange(len(x) - 1)
    if w[i] != w[i + 1]:
        column[i : i + 2] = column[i + 1], column[i]


def lost_row(x, w, chance):
    i = chance.randrange(len(x))
    if len(x) > 3:
        del x[i], w[i]


def repeated_row(x, w, chance):
    i = chance.randrange(len(x))
    x.insert(i, x[i]), w.insert(i, w[i])


def whole_column(make):
    def damage(x, w, chance):
        i = chance.randrange(2)
        if len(x) > 2:
            (x, w)[i][:] = make((x, w)[i], i)

    return damage


DAMAGES = {
    "wrong digit": retyped(lambda d: str((int(d[0]) + 3) % 10) + d[1:]),
    "swapped digits": retyped(lambda d: d[1] + d[0] + d[2:]),
    "dropped digit": retyped(lambda d: d[1:]),
    "doubled digit": retyped(lambda d: d[0] + d),
    "first digit": entry(
        lambda own, _: re.sub("[1-8]", lambda m: str(int(m[0]) + 1), own, count=1)
    ),
    "sign": entry(lambda own, _: own[1:] if own[0] == "-" else "-" + own),
    "exponent": entry(lambda own, _: own if "e" in own else own + "e-1"),
    "zero": entry(lambda *_: "0.0"),
    "copy": entry(lambda _, before: before),
    "swapped entries": swapped,
    "lost row": lost_row,
    "repeated row": repeated_row,
    "lost entry": lambda x, w, chance: len(x) > 3 and chance.choice((x, w)).pop(1),
    "zeroed column": whole_column(lambda own, _: ["0.0"] * len(own)),
    "rotated column": whole_column(lambda own, _: own[1:] + own[:1]),
    "squared column": whole_column(
        lambda own, _: [f"{float(v) * abs(float(v)):.12f}" for v in own]
    ),
    "scaled column": whole_column(lambda own, _: [f"{float(v) * 1.0731928:.12f}" for v in own]),
    "column of another rule": whole_column(lambda own, i: gauss(len(own), "jacobi", 2, 0)[i]),
}


def values(path):
    return [number.value for array in read_document(path).arrays for number in array.numbers]


def broken_promise(damage, seed, folder):
    chance = random.Random(f"{damage} {seed}")
    sound = damaged = ()
    while sound == damaged:
        # Cosines are in every program, so they name no rule once their weights are gone.
        make = chance.choice(RULES[:-1] if "column" in damage else RULES)
        sound = make(chance.randint(4, 9), chance.choice((8, 10, 15)))
        damaged = tuple(map(list, sound))
        DAMAGES[damage](*damaged, chance)
    layout = chance.choice([*LAYOUTS, *LISTS] if len({*map(len, damaged)}) == 1 else ONE_LIST_EACH)
    names = chance.choice(NAMES)
    good, bad = (written(layout, folder / s, c, names) for s, c in (("a", sound), ("b", damaged)))
    if not ((result := certquad.audit(good.parent, verify=False)) and result.tables):
        return f"no pass: {good}"
    if not (result := certquad.audit(bad.parent, verify=False)).files or result:
        return f"false pass: {bad}"
    (folder / "c").mkdir()
    result.files[0].audit.fix(fixed := Path(folder, "c", bad.name))
    right, before, after = values(good), values(bad), values(fixed)
    if before != after and len(right) != len(before):
        return f"repair of a structure: {fixed}"
    for true, old, new in zip(right, before, after, strict=False):
        if new != old and (old == true or abs(new - true) > abs(true) / 10**6):
            return f"harmful repair: {fixed}"
    return None


@pytest.mark.parametrize("damage", DAMAGES)
def test_the_promises_hold(damage, tmp_path):
    assert [broken_promise(damage, seed, tmp_path / str(seed)) for seed in range(3)] == [None] * 3


@pytest.mark.long
@pytest.mark.parametrize("damage", DAMAGES)
def test_the_promises_hold_for_many_tables(damage, tmp_path):
    broken = (broken_promise(damage, seed, tmp_path / str(seed)) for seed in range(3, 40))
    assert not list(filter(None, broken))


def test_a_repair_keeps_the_significant_digits_of_its_table(tmp_path):
    """Gauss–Hermite weights span five powers of ten, so no one last place suits them all."""
    x, w = (
        [np.format_float_positional(v, 8, unique=False, fractional=False) for v in column]
        for column in np.polynomial.hermite.hermgauss(10)
    )
    good, bad = (
        f"nodes = [{', '.join(x)}]\nweights = [{', '.join(own)}]\n"
        for own in (w, [w[1], w[0], *w[2:]])
    )
    (tmp_path / "bad.py").write_text(bad)
    certquad.audit(tmp_path / "bad.py").fix(tmp_path / "fixed.py")
    assert (tmp_path / "fixed.py").read_text() == good
