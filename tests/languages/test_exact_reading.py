"""Each language's comments, strings, literals and division, read with no assumption at all.

A case is code in which `SET` may or may not be a statement, or a formula. The compiler tells.
"""

from fractions import Fraction

import pytest
from support.programs import DIALECTS

from certquad.auditor.source.formats import read_source
from certquad.sheets.source import text_source

SLASHES = ("// SET", "/* SET */", "/*/ SET */", '/* " */ SET', "// /*\nSET\n// */")
FLAT, NESTED = "/* /* */ SET", "/* /* /* */ */\nSET\n*/"
C_TEXT = (
    *SLASHES, FLAT, "// \\\nSET", '"\\\\"; SET',
    "'\"'; SET", '"\\"; SET";', 'R"(\\)"; SET', 'R"a()";\nSET)a";', 'u8R"(/*)"; SET',
    "#if 0\n#if 1\n#else\n#endif\nSET\n#endif", "#define A /* \nSET */", "#pragma a // /*\nSET",
)  # fmt: skip
TEXT = {
    "c": C_TEXT,
    "c++": C_TEXT,
    "java": (*SLASHES, FLAT, 'var s = """\n"SET\n""";', 'var s = """\n\\"""\n/*"""; SET',
             "var c = '\"'; SET", "var c = '\\u0041'; SET", "// \\\nSET"),
    "c#": (*SLASHES, FLAT, 'var s = @"C:\\"; SET', 'var s = @"""\nSET\n";', 'var s = $@"\\"; SET',
           'var s = $"{"//"}"; SET', 'var s = $"{{"; SET', "#region /*\nSET\n#endregion"),
    "go": (*SLASHES, FLAT, "_ = `\\`; SET", "_ = `\nSET\n`", "_ = '`'; SET", '_ = "//"; SET'),
    "rust": (*SLASHES, NESTED, 'let s = r"\\"; SET', 'let s = r#""\nSET"#;', 'let s = "\nSET";',
             'let s = br##""#/*"##; SET', "let c = ['\\u{10FFFF}','\"']; SET",
             "let s: &'static str = \"'\"; SET", "#[allow(unused)] let c = 1; SET"),
    "kotlin": (*SLASHES, NESTED, 'val s = """\\"""; SET', 'val s = """\nSET\n""""',
               'val s = "${"//"}"; SET', 'val s = "\\${"; SET'),
    "javascript": (*SLASHES, FLAT, "let s = `\\`\nSET`;", "let s = `${`//`}`; SET",
                   "let s = `${'`'}`; SET", "let s = /[/*]/; SET", "let s = /`/; SET",
                   "let s = (4) / 2; SET s = s / 2;"),
    "php": (*SLASHES, FLAT, "# SET", "# it's\nSET", "$s = '\nSET';", "$s = '\\\\'; SET",
            "$s = <<<'A'\nAB\nSET\nA;", "$s = <<<A\n it's /*\n A; SET",
            '$a = ["#" => 1]; $s = "{$a["#"]}"; SET', "$f = #[A] fn() => 1; SET",
            "ob_start(); // ?> it's SET <?php ob_end_clean();", "// ?><?php SET"),
    "python": ("# SET", "'''\nSET\n'''", 'r"\\"; SET"', "'\\\\'; SET", '"#"; SET',
               '"""\\"""\nSET"""'),
    "octave": ("% SET", "%{\nSET\n%}", "%{\n  %{\n  %}\nSET\n%}", "%{ a\nSET\n%}",
               "%{\na %}\nSET\n%}", "s = '\\'; SET", "s = 1'; SET % '", "s = 'a''; SET';"),
    "julia": ("# SET", "#= #= =#\nSET\n=#", "#= # =# SET", 's = "\nSET\n"', 's = raw"$("; SET',
              's = "$(string("#"))"; SET', 's = """"\nSET"""', "s = '\"'; SET", "s = `'#'`; SET"),
    "r": ("# SET", "s <- '\nSET'", 's <- r"(\\)"; SET', 's <- R"-[]"\nSET]-"', "`#` <- 1; SET",
          's <- r"(]"\nSET)"', "s <- '\\\nSET'"),
}  # fmt: skip
LONG = "0.77459666924148337703585307995647992"
# By the type of their array. Blanks part the formulas, and ~ is a blank inside one.
FORMULAS = {
    "java": {"double": f"{LONG} {LONG}f 0.774_597d 0x1.8p-1 5/9 -7/2 5f/9 5d/9 Math.sqrt(3/5)"},
    "c#": {
        "double": f"{LONG} {LONG}f 5/9 -7/2 010/9.0 Math.Sqrt(0.6f) (double)5/9",
        "decimal": f"{LONG}m 7{LONG}m 8{LONG[1:]}m {LONG}e-20m 5m/9 80m/9 5/9 1m/3*3",
    },
    "go": {
        "float64": f"{LONG} 0.774_597 0x1.8p-1 5/9 -7/2 5/9. 0.1+0.2 math.Sqrt(3/5) math.Pi/4",
        "float32": f"{LONG} 5.0/9 float32(0.1)+0.6",
    },
    "rust": {
        "f64": f"{LONG} 0.774_597_f64 5./9. 0.1+0.2 (5/9)~as~f64 0.6f32.sqrt()~as~f64",
        "f32": f"{LONG} 0.1+0.6 5f32/9.",
    },
    "kotlin": {"double": f"{LONG} {LONG}f*1.0 0.774_597 5/9*1.0 -7/2*1.0 5f/9*1.0 sqrt(3.0/5)"},
    "php": {"": f"{LONG} 0.774_597 5/9 -2**2 2**3**2/7 sqrt(3/5) M_PI/4"},
    "r": {"": f"{LONG} 5L/9L -2^2 2^3^2/7 sqrt(3/5) pi/4"},
    "julia": {
        "BigFloat": f'{LONG} 0.774597f0 big"{LONG}" 5/9 5//9 sqrt(3//5) (3//5)^(1//2) 5//9*0.1 '
        "5//9/7 5//9*1f0 sqrt(big(3)/5) sqrt(big(3//5)) sqrt(Rational(3,5)) pi/4 big(pi)/4 1//3*pi"
    },
    "python": {"": "Fraction(5,9) Fraction(5,9)*0.1 Fraction(5,9)/7 math.sqrt(Fraction(3,5))"},
}
SETS = {"go": "w[1] = 0.25", "php": "$w[1] = 0.25;", "octave": "w(2) = 0.25;", "r": "w[2] <- 0.25"}
SETS |= {"julia": "w[2] = 0.25", "python": "w[1] = 0.25"}


def bodies(name):
    dialect = DIALECTS[name]

    def arrays(type, entry):
        text = (
            dialect.arrays[0]
            .replace("@T", type)
            .replace("@n", "2")
            .replace("@L", f"{entry}, {entry}")
        )
        return text.replace("@v", "x") + "\n" + text.replace("@v", "w") + "\n"

    for text in TEXT[name]:
        code = text.replace("SET", SETS.get(name, "w[1] = 0.25;"))
        yield dialect.layout(arrays(next(iter(dialect.types)), "0.774597") + code + "\n")
    for type, formulas in FORMULAS.get(name, {}).items():
        for formula in formulas.split():
            yield dialect.layout(arrays(type, formula.replace("~", " ")))


@pytest.mark.long
@pytest.mark.parametrize("name", TEXT)
def test_what_is_read_is_what_the_program_prints(name, tmp_path):
    dialect, cases = DIALECTS[name], [*bodies(name)]
    misread = []
    for body, printed in zip(cases, dialect.run(cases, tmp_path), strict=True):
        source = text_source(dialect.source([body]), f"rule.{dialect.extension}")
        arrays = [a for a in read_source(source).arrays if a.name.lstrip("$") in ("x", "w")]
        values = [n.stored.value if n.stored else n.value for a in arrays for n in a.numbers]
        is_same = len(values) == len(printed) and all(
            abs(a - b) <= abs(b) * Fraction(1, 10**39) for a, b in zip(values, printed, strict=True)
        )
        kinds = {each.kind for array in arrays for each in array.assumptions}
        if not is_same or kinds - {"later code"}:  # the code that prints them may be that
            misread.append(f"{body}{[*map(float, values)]} {kinds} is {[*map(float, printed)]}")
    assert not misread, "\n\n".join(misread)
