"""The audit of random programs against what those programs print when they run."""

import random
from fractions import Fraction

import pytest
from support import programs

import certquad
from certquad.auditor.source.documents import read_document

# More where the spellings are many, and fewer where the compiler is slow.
COUNTS = dict.fromkeys(["c", "c++", "fortran", "fortran-fixed", "octave", "python"], 150)
COUNTS["kotlin"] = 24


def errors(values, rule):
    """The relative error of each entry, with the points in ascending order."""
    if len(values) != len(rule):
        return [Fraction(1)] * len(rule)
    half = len(rule) // 2
    nodes, weights = zip(*sorted(zip(values[:half], values[half:], strict=True)), strict=True)
    return [abs(v - r) / (abs(r) or 1) for v, r in zip(nodes + weights, rule, strict=True)]


def check_reading(arrays, values):
    """An array with no assumption stores just what the program prints, but for libm's last bit."""
    for name, printed in (("x", values[: len(values) // 2]), ("w", values[len(values) // 2 :])):
        named = [array for array in arrays if array.name.lower().lstrip("$") == name]
        if len(named) == 1 and not named[0].assumptions and len(named[0].numbers) == len(printed):
            for number, value in zip(named[0].numbers, printed, strict=True):
                held = number.stored.value if number.stored else number.value
                is_exact = not any(word in number.text for word in ("pow", "**", "^"))
                if abs(held - value) > abs(value) * Fraction(1, 10 ** (35 if is_exact else 6)):
                    return f"{number.text} is read as {float(held)!r}, and is {float(value)!r}"
    return None


def check_verdict(result, arrays, case, values):
    """Rules 1 and 3: a correct table holds its digits, and a sound program is not wrong."""
    is_sound = not case.has_typo and max(errors(values, case.rule)) < 1e-6
    if is_sound and result.verdict == "wrong":
        return "a sound program is called wrong"
    is_as_printed = any(a.kind == "later code" for array in arrays for a in array.assumptions)
    if result.verdict == "correct" and not is_as_printed:
        (table,) = {(table.digits, round(table.mass, 9)): table for table in result.tables}.values()
        half = len(case.rule) // 2
        factor = Fraction(table.mass).limit_denominator(1000) / 2
        scale = Fraction(table.interval[1]) if table.interval[0] == "-" + table.interval[1] else 1
        rule = [x * scale for x in case.rule[:half]] + [w * factor for w in case.rule[half:]]
        if max(errors(values, rule)) > Fraction(10, 10 ** min(table.digits, 38)):
            return f"it is called correct to {table.digits} digits"
    return None


def try_out(dialect, seed, count, folder):
    """The complaints, and how often each verdict was given and a repair made."""
    rng = random.Random(seed)
    cases = [programs.random_case(dialect, rng) for _ in range(count)]
    printed = dialect.run([case.body for case in cases], folder)
    path, copy = folder / f"rule.{dialect.extension}", folder / f"fixed.{dialect.extension}"
    complaints, tally, fixed = [], {}, []
    for case, values in zip(cases, printed, strict=True):
        path.write_text(dialect.source([case.body]))
        arrays = read_document(path).arrays
        complaints.append((check_reading(arrays, values), case.body))
        try:
            result = certquad.audit(path, verify=False)
        except certquad.InputError:
            continue
        tally[result.verdict] = tally.get(result.verdict, 0) + 1
        complaints.append((check_verdict(result, arrays, case, values), case.body))
        result.fix(copy)
        if copy.read_text() != path.read_text():
            is_as_printed = any(
                a.kind == "later code" for array in arrays for a in array.assumptions
            )
            fixed.append((case, values, is_as_printed, dialect.body_of(copy.read_text())))
    tally["fixed"] = len(fixed)
    after = dialect.run([body for *_, body in fixed], folder)  # rule 2: every copy compiles
    for (case, before, is_as_printed, body), values in zip(fixed, after, strict=True):
        old, new = errors(before, case.rule), errors(values, case.rule)
        was_spoiled = is_as_printed and max(new) > 1e-6
        if not was_spoiled and sum(new) > sum(old) + Fraction(1, 10**15):
            complaints.append(("the copy is further from the rule", case.body + "--->\n" + body))
    return [f"{text}:\n{body}" for text, body in complaints if text], tally


def check(name, seed, count, folder):
    complaints, tally = try_out(programs.DIALECTS[name], seed, count, folder)
    assert not complaints, "\n".join(complaints[:5])
    return tally


@pytest.mark.parametrize("name", ["c", "fortran", "python"])
def test_a_few_programs(name, tmp_path):
    check(name, 1, 4, tmp_path)


@pytest.mark.long
@pytest.mark.parametrize("name", programs.DIALECTS)
def test_many_programs(name, tmp_path):
    count = COUNTS.get(name, 80)
    tally = check(name, 2, count, tmp_path)
    assert min(tally["correct"], tally["wrong"], tally["fixed"], tally["undecided"]) >= count // 20
