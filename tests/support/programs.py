"""Random programs that set nodes `x` and weights `w` and print them, and ways to run them.

Each language has spellings of a number, of an array and of later statements. Some are in the
subset that the audit reads exactly and some lie just outside it; some keep the rule and some
spoil it. Only the compiler says which. In a spelling:

    @v  the array's name   @n  its length     @T  its type       @L  its entries
    @R  those reversed     @D  those doubled  @S  their squares  @N/@Q  integers and their divisor
    @H  the first half     @C  the centre and a comma, if any    @m  the length of the half
    @-  the sign of the mirror image          @0, @1  entries    @U  all entries from @1 on
    <<...>>  once for each entry @e, at index @i from 0 or @j from 1
    !  at the start: the entries must be plain literals
"""

import math
import re
import shutil
import struct
import subprocess
import sys
import textwrap
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction

import pytest
from support.audited import gauss, lobatto


@dataclass(frozen=True)
class Dialect:
    extension: str
    commands: tuple[str, ...]
    program: str
    """With the routines for @B, and their calls for @K."""
    routine: str
    """Number @k, with the statements for @B. It prints one line: the nodes, then the weights."""
    call: str
    types: dict[str, str]
    """Each type, with the suffixes of literals that suit it and of some that do not."""
    decimals: tuple[str, ...]
    """Of the unsigned literal @a."""
    quotients: tuple[str, ...]
    """Of the fraction @p/@q."""
    arrays: tuple[str, ...]
    later: tuple[str, ...]
    comma: str = ", "
    layout: object = str
    """What turns lines of statements into the text of a routine."""

    def source(self, bodies):
        """One program of many tables."""
        routines = (
            self.routine.replace("@k", str(k)).replace("@B", b) for k, b in enumerate(bodies)
        )
        calls = (self.call.replace("@k", str(k)) for k in range(len(bodies)))
        return self.program.replace("@B", "".join(routines)).replace("@K", "".join(calls))

    def body_of(self, source):
        """The statements of a program of one table."""
        head, tail = self.source(["\0"]).split("\0")
        assert source.startswith(head)
        assert source.endswith(tail)
        return source[len(head) : -len(tail)]

    def run(self, bodies, folder):
        """What each table holds when the program runs."""
        compiler = self.commands[0].split()[0]
        if compiler != "python" and not shutil.which(compiler):
            pytest.skip(f"needs {compiler}")
        path = folder / f"Main.{self.extension}"
        path.write_text(self.source(bodies))
        for command in self.commands:
            words = [sys.executable if w == "python" else w for w in command.split()]
            done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
            assert done.returncode == 0, (done.stderr or done.stdout)[-3000:]
        rows = [[_number(word) for word in line.split()] for line in done.stdout.splitlines()]
        assert len(rows) == len(bodies)
        return rows


def _number(word):
    if word.endswith("bits"):  # of a double, where a language cannot print all its digits
        word = f"{struct.unpack('d', struct.pack('q', int(word[:-4])))[0]:.40e}"
    return Fraction(word) if re.fullmatch(r"[-+0-9.eE]+", word) else Fraction(10**9)


@dataclass(frozen=True)
class Case:
    body: str
    rule: list[Fraction]
    """The true nodes, then the true weights."""
    has_typo: bool


_RULES = [gauss(3, digits=50)] * 2 + [gauss(4, digits=50), gauss(5, digits=50), lobatto(5, 50)]


def random_case(dialect, rng):
    nodes, weights = ([Fraction(v) for v in column] for column in rng.choice(_RULES))
    type = rng.choice([*dialect.types, next(iter(dialect.types))])
    digits = rng.choice([7, 10, 15, 16, 17, 19, 30])
    typo = rng.choice(["x", "w", None, None, None])
    parts = [
        _array(dialect, rng, name, column, type, digits, name == typo)
        for name, column in (("x", nodes), ("w", weights))
    ]
    return Case(dialect.layout("\n".join(parts) + "\n"), nodes + weights, typo is not None)


def _array(dialect, rng, name, column, type, digits, has_typo):
    suffixes = dialect.types[type].split(" ")
    suffix = rng.choice(suffixes[:1] * 6 + suffixes)
    decimal = rng.choice(dialect.decimals[:1] * len(dialect.decimals) * 2 + dialect.decimals)
    quotient = rng.choice([None] * len(dialect.quotients) * 2 + [*dialect.quotients])
    divisor = math.lcm(*(value.limit_denominator(1000).denominator for value in column))
    arrays = dialect.arrays if rng.random() < 0.6 else dialect.arrays[:3]
    text = rng.choice([t for t in arrays if "@N" not in t or divisor < 1000])
    if text[0] == "!":
        text, decimal, quotient = text[1:], dialect.decimals[0], None
    n, half = len(column), len(column) // 2
    faulty = column[rng.randrange(half)] if has_typo else None
    place, step = rng.randint(2, 5), rng.randint(1, 4)

    def spelled(value, faulty=faulty):
        sign, short = "-" * (value < 0), abs(value).limit_denominator(1000)
        if quotient and abs(short - abs(value)) < 1e-40 and short.denominator > 1:
            top = short.numerator + (value == faulty)
            text = quotient.replace("@p", str(top)).replace("@q", str(short.denominator))
            return sign + text.replace("@s", suffix)
        value = abs(value) + Fraction(step, 10**place) * (value == faulty)
        exact = Decimal(value.numerator * 10**60 // value.denominator).scaleb(-60, Context(prec=80))
        return sign + decimal.replace("@a", f"{exact:.{digits}f}" if value else "0.0").replace(
            "@s", suffix
        )

    entries = [spelled(value) for value in column]
    if rng.random() < 0.25:
        text += "\n" + rng.choice(dialect.later)
    text = re.sub(
        r"<<(.*?)>>",
        lambda m: "".join(
            m[1].replace("@e", e).replace("@i", str(i)).replace("@j", str(i + 1))
            for i, e in enumerate(entries)
        ),
        text,
        flags=re.DOTALL,
    )
    lists = {
        "L": entries,
        "U": entries[1:],
        "R": entries[::-1],
        "H": entries[:half],
        "C": [entries[half], ""] if n % 2 else [],
        "D": [spelled(2 * value, faulty and 2 * faulty) for value in column],
        "S": [spelled(value**2) for value in column],
        "N": [str(round(value * divisor) + (value == faulty)) for value in column],
    }
    words = {key: dialect.comma.join(items) for key, items in lists.items()}
    words |= {"v": name, "n": str(n), "m": str(half), "T": type, "Q": str(divisor), "s": suffix}
    words |= {"V": name.upper(), "-": "-" * (name == "x"), "0": entries[0], "1": entries[1]}
    return re.sub(r"@([-A-Za-z01])", lambda m: words.get(m[1], m[0]), text).replace("@T", type)


_C_ARRAYS = (
    "@T @v[@n] = {@L};",
    "@T @v[] = {\n  @L, /* 0.5, */\n};",
    "@T @v[@n];\n<<@v[@i] = @e;\n>>",
    "@T other_@v[2], @v[@n];\n<<@v[@i] = @e; >>",
    "typedef @T real_@v;\nreal_@v @v[@n] = {@L};",
    "const @T a_@v = @0;\n@T @v[] = {a_@v, @U};",
    "float a_@v = @0;\n@T @v[] = {a_@v, @U};",
    "int a_@v = @0;\n@T @v[] = {a_@v, @U};",
    "@T a_@v = @1;\nif (yes) a_@v = @0;\n@T @v[] = {a_@v, @U};",
    "@T a_@v = @0;\nhalve(&a_@v, sizeof a_@v);\n@T @v[] = {a_@v, @U};",
    "#define A_@v @0\n@T @v[] = {A_@v, @U};\n#undef A_@v",
    "#define A_@v @0 - 1\n@T @v[] = {2 * A_@v + 2 - (@0), @U};\n#undef A_@v",
    "@T @v[@n] = {@L};\n@v[@n - 1] = @-@v[0];",
    "@T @v[@n] = {@L};\n@v[@n - 1] = -@v[0];",
    "@T @v[@n] = {@D};\nfor (int k = 0; k < @n; k++) @v[k] /= 2;",
    "@T @v[@n] = {@N};\nfor (int k = 0; k < @n; k++) @v[k] = @v[k] / @Q;",
    "@T @v[@n] = {@H, @C};\nfor (int k = 0; k < @m; k++) @v[@n - 1 - k] = @-@v[k];",
    "@T @v[@n] = {@1, @U};\n@v[0] = @0;",
    "@T @v[@n] = {@1, @U};\nif (yes) { @v[0] = @0; }",
    "@T @v[@n] = {@0,\n#if 0\n@0,\n#endif\n@U};",
    "@T @v[@n] = {\n#ifdef NO\n@0,\n#else\n@1,\n#endif\n@U};",
    "#if 0\n@T @v[] = {@1, @U};\n#else\n@T @v[] = {@L};\n#endif",
    "@T @v[@n] = {@0, // the first \\\n@U\n};",
    "@T @v[@n] = {yes ? @1 : @0, @U};",
    "@T @v[@n] = {(@1, @0), @U};",
)
_C_LATER = (
    "@v[1] = 0.25;",
    "@v[0] *= 2;",
    "@v[1]++;",
    "if (yes) @v[1] = 0.25;",
    "@v[yes] = 0.25;",
    "*@v = 0.25;",
    "*(@v + 1) = 0.25;",
    "{ __typeof__(@v[0]) *p = @v; p[1] = 0.25; }",
    "halve(@v, sizeof @v[0]);",
    "halve(&@v[1], sizeof @v[0]);",
    "for (int k = 0; k < @n; k++) { @v[k] *= 3; }",
    "total = @v[0] + @v[1];",
)
_C_HEAD = """#include <math.h>
#include <stdio.h>
#define SAME(x) (x)
#define TWICE(x) (2 * (x))
#define SHORT(x) ((float)(x))
int yes = 1; double total;
static double Half(double a) { return a / 2; }
static void halve(void *p, int size) { ((char *)p)[size > 8 ? 6 : size - 2] ^= 8; }
"""
_C_PRINT = """for (unsigned i = 0; i < sizeof @v / sizeof @v[0]; i++)
  printf("%.40Le ", (long double)@v[i]);
"""
C = Dialect(
    "c",
    ("gcc -w Main.c -o main -lm", "./main"),
    _C_HEAD + "@B\nint main(void) {\n@K}\n",
    "void t@k(void) {\n@B" + _C_PRINT.replace("@v", "x") + _C_PRINT.replace("@v", "w")
    + 'puts("");\n}\n',
    "t@k();\n",
    {"double": " f L", "float": "f  L", "long double": "L  f"},
    ("@a@s", "(@T)@a@s", "(float)@a@s", "(@a@s)", "SAME(@a@s)", "TWICE(@a@s)", "SHORT(@a@s)",
     "Half(@a@s)", "fabs(@a@s)", "@a@s*1", "1e-1*@ae1@s", "@ae+00@s", "sqrt(@a@s)", "(int)@a@s"),
    ("@p.0@s/@q", "@p/@q", "(@T)@p/@q", "(@T)(@p/@q)", "@p./@q.", "1/(@q.0@s/@p)", "@p*(1.0f/@q)",
     "@p*pow(@q, -1)", "@p/(@q + 0.0@s)", "@p/0@q0.0*10", "(@p^0)/@q.0"),
    _C_ARRAYS,
    _C_LATER,
)  # fmt: skip

CPP = replace(
    C,
    extension="cpp",
    commands=("g++ -w -Wno-narrowing -fpermissive Main.cpp -o main", "./main"),
    program="#include <array>\n#include <cmath>\n#include <utility>\n" + C.program,
    decimals=(*C.decimals, "static_cast<@T>(@a@s)", "static_cast<float>(@a@s)", "std::fabs(@a@s)"),
    arrays=(
        *_C_ARRAYS[:6],
        "std::array<@T, @n> @v = {{@L}};",
        "std::array<@T, @n> @v{@L};",
        "using real_@v = float;\nstd::array<real_@v, @n> @v{{@L}};",
        "auto @v = std::array<@T, @n>{@L};",
        "@T @v[]{@L};",
        "const @T a_@v{@0};\n@T @v[] = {a_@v, @U};",
        "@T a_@v(@0);\n@T @v[] = {a_@v, @U};",
        "@T a_@v = @1, &b_@v = a_@v;\nb_@v = @0;\n@T @v[] = {a_@v, @U};",
        "@T @v[] = {@R};\nfor (int k = 0; k < @m; k++) std::swap(@v[k], @v[@n - 1 - k]);",
    ),
    later=(*_C_LATER[:5], "for (auto &a : @v) a *= 3;", "std::swap(@v[0], @v[1]);",
           "{ auto &a = @v[0]; a = 0.25; }", "[&] { @v[1] = 0.25; }();"),
)  # fmt: skip


def _fortran_lines(body):
    """The declarations first."""
    is_statement = re.compile(r"(?!real|double|integer|parameter|dimension|data)").match
    return sorted(body.splitlines(), key=lambda line: bool(is_statement(line)))


def _free_form(body):
    """Lines that come as near to column 132 as they can."""
    pieces = (re.findall(r".{1,132}$|.{1,128}[,/(]", line) for line in _fortran_lines(body))
    return "".join("&\n&".join(each) + "\n" for each in pieces)


def _fixed_form(body):
    cards = (re.findall(r".{1,66}$|.{1,65}[,/(=]", line) for line in _fortran_lines(body))
    return "".join("      " + "\n     1".join(each) + "\n" for each in cards)


FORTRAN = Dialect(
    "f90",
    ("gfortran -w Main.f90 -o main", "./main"),
    "      module kinds\n      use iso_fortran_env\n      integer, parameter :: wp = kind(1d0)\n"
    "      integer, parameter :: hp = selected_real_kind(30), lp = kind(1.0)\n      contains\n"
    "@B      end module\n      program main\n      use kinds\n@K      end\n",
    "      subroutine t@k\n@B      print '(*(es50.40e3))', real(x, 16), real(w, 16)\n"
    "      end subroutine\n",
    "      call t@k\n",
    {"real(8)": "d0  _8 _wp _real32", "real(wp)": "_wp  d0 _lp", "double precision": "D+00 e0",
     "real": " d0", "real(kind=hp)": "_hp d0 q0", "real(real64)": "_real64 _4", "real*8": "d0"},
    ("@a@s", "(@a@s)", "dble(@a@s)", "real(@a@s)", "real(@a@s, wp)", "abs(@a@s)", "@a@s*1",
     "sqrt(@a@s)", "@a@s**1", "max(@a@s, 0.0@s)"),
    ("@p.0@s/@q", "@p/@q.@s", "@p/@q*1.0@s", "1.0@s*@p/@q", "@p.0@s*@q**(-1)", "@p.0@s*@q.0**(-1)"),
    (
        "@T :: @v(@n) = [real(hp) :: @L]",
        "@T, dimension(@n) :: @v\n@v = (/ real(wp) :: @L /)",
        "@T @v(@n)\n<<@v(@j) = @e\n>>",
        "@T @v(0:@n - 1)\n<<@V(@i) = @e\n>>",
        "dimension @v(@n)\n<<@v(@j) = @e\n>>",
        "@T @v(@n)\na@v = @0\n<<@v(@j) = @e\n>>\n@v(1) = a@v",
        "@T @v(@n)\nk@v = @0\n<<@v(@j) = @e\n>>\n@v(1) = k@v",
        "@T @v(@n), a@v\nparameter (a@v = @0)\n@v = [real(hp) :: a@v, @U]",
        "@T :: @v(@n) = [@N]\n@v = @v/@Q",
        "@T :: @v(@n) = [@N]\n@v(1:@n) = @v(1:@n)/@Q.0",
        "@T :: @v(@n) = [@N]/@Q",
        "@T :: @v(@n) = [@N]/@Q.0@s",
        "@T :: @v(@n) = [real(hp) :: @D]/2",
        "@T :: @v(@n) = [real(hp) :: @D]\ndo k = 1, @n\n@v(k) = @v(k)/2\nend do",
        "@T :: @v(@n) = sqrt([real(hp) :: @S])",
        "@T :: @v(@n) = cshift([real(hp) :: @L], 1)",
        "@T :: @v(@n)\n@v(1:@m) = [real(hp) :: @H]\n@v(@m + 1) = 0\n"
        "@v(@n:@n - @m + 1:-1) = @-@v(1:@m)",
        "@T :: @v(@n)\n@v(@n:1:-1) = [real(hp) :: @L]",
        "@T :: @v(@n)\n@v(@n:1:-1) = [real(hp) :: @R]",
        "!@T :: @v(@n) = [@L]",
        "!@T :: @v(@n) = (/ @L /)",
        "!@T @v(@n)\ndata @v /@L/",
        "!@T @v(@n)\ndata (@v(i), i = @n, 1, -1) /@R/",
        "!@T @v(@n)\n<<data @v(@j) /@e/\n>>",
    ),
    ("@v(2) = 0.25", "if (@v(1) < 5) @v(2) = 0.25", "where (@v > 0.5) @v = 0.25", "@v = 2*@v",
     "@v(1:2) = 0", "call random_number(@v(2))", "forall (k = 1:2) @v(k) = 0.25", "s = sum(@v)"),
    layout=_free_form,
)  # fmt: skip
FIXED_FORTRAN = replace(
    FORTRAN, extension="f", commands=("gfortran -w Main.f -o main", "./main"), layout=_fixed_form
)
OCTAVE = Dialect(
    "m",
    ("octave --no-gui --quiet --norc Main.m",),
    "1;\n@B@K",
    "function t@k()\n@Bprintf('%.40e ', x, w); printf('\\n');\nend\n",
    "t@k();\n",
    {"double": "", "single": ""},
    ("@a", "(@a)", "@T(@a)", "abs(@a)", "@a*1", "@a^1", "sqrt(@a)", "round(@a)", "@ad0", "@a'"),
    ("@p/@q", "@p./@q", "@p*@q^-1", "@p/@q^1^2", "@q\\@p", "double(int32(@p)/@q)", "single(@p)/@q"),
    (
        "@v = [@L];",
        "@v = @T([@L]);",
        "@v = [<<@e >>]';",
        "@v = [<<@e ... 0.5\n>>];",
        "@v = [<<@e; % 0.5\n>>];",
        "@v = [@0 - 0, @U];",
        "@v = zeros(@n, 1);\n<<@v(@j) = @e;\n>>",
        "@v = zeros(@n, 1, 'single');\n<<@v(@j) = @e;\n>>",
        "<<@v(@j) = @e; >>",
        "h@v = [@H];\n@v = [h@v, @C @-fliplr(h@v)];",
        "h@v = [@H];\n@v = [h@v, @C @-flipud(h@v)];",
        "h@v = [@H]';\n@v = [h@v; [@C]; @-flipud(h@v)];",
        "h@v = [@H]';\n@v = [h@v; [@C]; @-fliplr(h@v)];",
        "@v = [@H];\n@v = [@v, @C @-@v(end:-1:1)];",
        "@v = [@N]/@Q;",
        "@v = [@N];\n@v = @v/@Q;",
        "@v = [@N];\n@v /= @Q;",
        "@v = double(int8([@N])/@Q);",
        "@v = 0.5*[@D];",
        "@v = sqrt([@S]);",
        "@v = [@L].^2;",
        "@v = [@L];\n@v = sqrt(abs(@v));",
        "@v = fliplr([@R]);",
        "@v = circshift([@L], 1);",
        "%{\n@v = [@D];\n%}\n@v = [@L];",
    ),
    ("@v(2) = 0.25;", "@v(end) = 0.25;", "if true, @v(2) = 0.25; end", "@v(@v > 0.5) = 0.25;",
     "for k = 1:2, @v(k) = 3*@v(k); end", "@v = single(@v);", "@v = @v(:);", "s = sum(@v);"),
)  # fmt: skip
PYTHON = Dialect(
    "py",
    ("python Main.py",),
    "import array, math\nfrom fractions import Fraction\nimport mpmath\nimport numpy as np\n"
    "mpmath.mp.dps = 50\ndef Twice(a):\n    return 2 * a\ndef show(a):\n"
    "    p, q = a.as_integer_ratio() if hasattr(a, 'as_integer_ratio') else (a, 1)\n"
    "    return mpmath.nstr(mpmath.mpf(p if hasattr(p, 'man') else int(p)) / q, 45)\n@B@K",
    "def t@k():\n@B    print(*map(show, [*x, *w]))\n",
    "t@k()\n",
    {"float": "", "np.float64": "", "np.float32": ""},
    ("@a", "(@a)", "@T(@a)", "float('@a')", "abs(@a)", "round(@a, 3)", "math.sqrt(@a)", "Twice(@a)",
     "@a**1", "@a % 0.5", "@a // 1", "(@a if True else 0)", "float(mpmath.mpf('@a'))"),
    ("@p/@q", "@p./@q", "@p//@q", "float(Fraction(@p, @q))", "@p*@q**-1", "np.float32(@p)/@q",
     "(@p^1)/@q"),
    (
        "@v = [@L]",
        "@v: list = [<<\n    @e,  # 0.5>>\n]",
        "@v = np.array([@L])",
        "@v = np.array((@L), dtype=@T)",
        "@v = np.array([@L], 'f')",
        "@v = np.array([@L], dtype=int)",
        "@v = np.array([@L]).astype(@T)",
        "@v = array.array('f', [@L])",
        "@v = np.zeros(@n, dtype=@T)\n<<@v[@i] = @e\n>>",
        "@v = [0.0] * @n\n<<@v[@i] = @e\n>>",
        "@v = np.array([0] * @n)\n<<@v[@i] = @e\n>>",
        "@v = []\n<<@v.append(@e)\n>>",
        "@v = [@0] + [@U]",
        "@v = [@U]\n@v.insert(0, @0)",
        "h@v = np.array([@H])\n@v = np.concatenate((h@v, [@C], @-h@v[::-1]))",
        "h@v = np.array([@H])\n@v = np.concatenate((h@v, [@C], @-h@v))",
        "h@v = [@H]\n@v = h@v + [@C] + [@-a for a in reversed(h@v)]",
        "@v = np.array([@N]) / @Q",
        "@v = np.array([@N], dtype=float)\n@v /= @Q",
        "@v = [a / @Q for a in (@N)]",
        "@v = np.array([@D]) * 0.5",
        "@v = np.sqrt([@S])",
        "@v = np.multiply([@L], [2] * @n)",
        "@v = np.array([@L]) ** 2",
        "@v = np.roll([@L], 1)",
        "@v = [@R][::-1]",
        "@v = sorted([@L])",
        "a@v = @0\nif True:\n    a@v = @1\n@v = [a@v, @U]",
        "a@v = @0\nfor a@v in (@1,):\n    pass\n@v = [a@v, @U]",
        "a@v, b@v = @0, @1\na@v, b@v = b@v, a@v\n@v = [a@v, @U]",
        "!@v = [<<mpmath.mpf('@e'), >>]",
        "!@v = [<<mpmath.mpf(@e), >>]",
    ),
    ("@v[1] = 0.25", "@v[-1] = 0.25", "@v[0] *= 2", "@v[0], @v[1] = @v[1], @v[0]",
     "for k in range(2):\n    @v[k] *= 3", "alias = @v\nalias[1] = 0.25", "@v = np.float32(@v)",
     "@v = [3 * a for a in @v]", "total = sum(@v)"),
    layout=lambda body: textwrap.indent(body, "    "),
)  # fmt: skip
NODE = Dialect(
    "js",
    ("node Main.js",),
    "const Twice = (a) => 2 * a;\n@B@K",
    "function t@k() {\n@Bconsole.log([...x, ...w].map((a) => a.toExponential(40)).join(' '));\n}\n",
    "t@k();\n",
    {"Float64Array": "", "Float32Array": ""},
    ("@a", "(@a)", "Math.fround(@a)", "Number('@a')", "Math.abs(@a)", "Twice(@a)", "(@a | 0)",
     "Math.sqrt(@a)", "parseFloat('@a')"),
    ("@p/@q", "@p*@q**(-1)", "@p*Math.pow(@q, -1)", "(@p^1)/@q", "@p0/0@q0"),
    (
        "const @v = [@L];",
        "let @v = [<<\n  @e, // 0.5>>\n]",
        "var @v = new @T([@L]);",
        "const @v = @T.from([@L]);",
        "const @v = @T.of(@L);",
        "const @v = new Int32Array([@L]);",
        "const @v = new @T(@n);\n<<@v[@i] = @e;\n>>",
        "const @v = [];\n<<@v.push(@e);\n>>",
        "const a@v = @0, @v = [a@v, @U];",
        "const @v = [@D].map((a) => a / 2);",
        "const @v = [@L]\n  .map((a) => a * 2);",
        "const @v = [@R].reverse();",
        "const h@v = [@H];\nconst @v = [...h@v, @C ...h@v.map((a) => @-a).reverse()];",
        "const @v = [@0].concat([@U]);",
    ),
    ("@v[1] = 0.25;", "@v[0] *= 2;", "@v.reverse();", "@v.fill(0.25, 1, 2);",
     "@v.forEach((a, k) => { @v[k] = 3 * a; });", "for (const k of [0, 1]) @v[k] *= 3;"),
)  # fmt: skip
JAVA = Dialect(
    "java",
    ("java Main.java",),
    "public class Main {\nstatic void show(double a) {\n"
    '  System.out.print(new java.math.BigDecimal(a == a ? a : 9) + " ");\n}\n'
    "@Bpublic static void main(String[] args) {\n@K}\n}\n",
    "static void t@k() {\n@Bfor (double a : x) show(a);\nfor (double a : w) show(a);\n"
    "System.out.println();\n}\n",
    "t@k();\n",
    {"double": " d f"},
    ("@a@s", "(float) @a@s", "Math.abs(@a@s)", "Math.sqrt(@a@s)", 'Double.parseDouble("@a")'),
    ("@p.0@s/@q", "@p/@q", "(double) @p/@q", "@pf/@q", "@pd/@q", "@p0/0@q0.0"),
    (
        "@T[] @v = {@L};",
        "final @T @v[] = new @T[] {@L};",
        "var @v = new @T[@n];\n<<@v[@i] = @e;\n>>",
        "float[] @v = {<<(float) (@e), >>};",
    ),
    ("@v[1] = 0.25f;", "java.util.Arrays.sort(@v);", "for (int k = 0; k < 2; k++) @v[k] *= 3;"),
)  # fmt: skip
RUST = Dialect(
    "rs",
    ("rustc -A warnings Main.rs -o main", "./main"),
    "@Bfn main() {\n@K}\n",
    'fn t@k() {\n@Bfor a in x.iter().chain(w.iter()) { print!("{:.40e} ", a); }\nprintln!();\n}\n',
    "t@k();\n",
    {"f64": "_f64 f64 ", "f32": "_f32 f32 "},
    ("@a@s", "@a_f32 as @T", "@T::abs(@a@s)", "@a_@T.sqrt()", "@a_@T.powi(1)"),
    ("@p.0@s/@q.0", "(@p/@q) as @T", "@p as @T/@q as @T", "@p@T/@q.", "@q@T.recip()*@p.0"),
    (
        "let mut @v: [@T; @n] = [@L];",
        "let mut @v: Vec<@T> = vec![@L];",
        "let mut @v = [0.0_@T; @n];\n<<@v[@i] = @e;\n>>",
        "let mut @v: [@T; @n] = [@D].map(|a: @T| a / 2.0);",
        "let mut @v: Vec<@T> = match 1 { 1 => vec![@L], _ => panic!() };",
    ),
    ("@v[1] = 0.25;", "@v.swap(0, 1);", "@v[1] += 0.01;",
     "{ let p = &mut @v; p[1] = 0.25; }", "for a in @v.iter_mut() { *a *= 3.0; }"),
)  # fmt: skip
GO = Dialect(
    "go",
    ("go run Main.go",),
    'package main\nimport ("fmt"; "math")\nvar _ = math.Pi\n'
    "func Twice(a float64) float64 { return 2 * a }\n@Bfunc main() {\n@K}\n",
    'func t@k() {\n@Bfor _, a := range x { fmt.Printf("%.40e ", a) }\n'
    'for _, a := range w { fmt.Printf("%.40e ", a) }\nfmt.Println()\n}\n',
    "t@k()\n",
    {"float64": "", "float32": ""},
    ("@a", "(@a)", "@T(@a)", "@T(float32(@a))", "@T(math.Abs(@a))", "@T(math.Sqrt(@a))", "@a*1",
     "@T(Twice(@a))", "1e-1*@ae1"),
    ("@p.0/@q", "@p/@q", "@p/@q.", "@T(@p)/@q", "@T(@p/@q)", "1/(@q.0/@p)", "@p0/0@q0.0"),
    (
        "@v := []@T{@L}",
        "var @v = [...]@T{<<\n@e, // 0.5>>\n}",
        "var @v [@n]@T\n<<@v[@i] = @e\n>>",
        "@v := make([]@T, @n)\n<<@v[@i] = @e\n>>",
        "!const a@v = @0\n@v := []@T{a@v, @U}",
        "!a@v := @0\n_ = a@v\n@v := []@T{@T(a@v / 3 * 3), @U}",
        "!const a@v float32 = @0\n@v := []@T{@T(a@v), @U}",
        "@v := append([]@T{@0}, @U)",
        "@v := []@T{@D}\nfor k := range @v { @v[k] /= 2 }",
    ),
    ("@v[1] = 0.25", "@v[0] *= 2", "@v[0], @v[1] = @v[1], @v[0]", "copy(@v[:], @v[1:])",
     "for k := range @v { @v[k] *= 3 }", "p@v := &@v[1]\n*p@v = 0.25"),
)  # fmt: skip
C_SHARP = Dialect(
    "cs",
    ("mcs -warn:0 Main.cs", "mono Main.exe"),
    "using System;\nclass Program {\n"
    'static void Show(double a) { Console.Write(BitConverter.DoubleToInt64Bits(a) + "bits "); }\n'
    "static void Show(decimal a) {\n"
    '  Console.Write(a.ToString(System.Globalization.CultureInfo.InvariantCulture) + " ");\n}\n'
    "@Bstatic void Main() {\n@K}\n}\n",
    "static void t@k() {\n@Bforeach (var a in x) Show(a);\nforeach (var a in w) Show(a);\n"
    "Console.WriteLine();\n}\n",
    "t@k();\n",
    # A quotient of floats may keep more digits than a float has, which the reader does not count.
    {"double": " d", "decimal": "m M", "float": "f F"},
    ("@a@s", "(@T)@a", "(@T)@af", "(@T)@am", "Math.Abs(@a@s)", "(@T)Math.Sqrt(@a)", "@a@s*1"),
    ("@p.0@s/@q", "@p/@q", "(@T)@p/@q", "(@T)(@p/@q)", "(@T)(@pm/@q)", "@p0/0@q0.0@s"),
    (
        "@T[] @v = {@L};",
        "var @v = new @T[] {@L};",
        "var @v = new @T[@n];\n<<@v[@i] = @e;\n>>",
        "!const @T a@v = @0;\n@T[] @v = {a@v, @U};",
        "#if NO\n@T[] @v = {@1, @U};\n#else\n@T[] @v = {@L};\n#endif",
    ),
    ("@v[1] = 1;", "Array.Reverse(@v, 0, 2);", "for (int k = 0; k < 2; k++) @v[k] *= 3;"),
)  # fmt: skip
KOTLIN = Dialect(
    "kt",
    ("kotlinc -nowarn Main.kt -d classes", "kotlin -cp classes MainKt"),
    'import kotlin.math.*\nfun show(a: Number) = print("${a.toDouble().toRawBits()}bits ")\n'
    "@Bfun main() {\n@K}\n",
    "fun t@k() {\n@Bfor (a in x) show(a)\nfor (a in w) show(a)\nprintln()\n}\n",
    "t@k()\n",
    {"double": "", "float": "f"},
    ("@a@s", "(@a@s)", "abs(@a@s)", "sqrt(@a@s)", "@a@s.toFloat()*1.0@s", "@a@s*1"),
    ("@p.0@s/@q", "@p/@q*1.0@s", "@p/@q.0@s", "@p.toFloat()/@q.0@s"),
    (
        "val @v = @TArrayOf(@L)",
        "val @v = arrayOf(<<\n  @e, // 0.5>>\n)",
        "val @v = mutableListOf(@L)",
        "val a@v = @0\nval @v = @TArrayOf(a@v, @U)",
        "val @v = @TArrayOf(@D).map { it / 2 }.toMutableList()",
    ),
    ("@v[1] = 0.25@s", "@v.reverse()", "for (k in 0..1) @v[k] = 3 * @v[k]"),
)  # fmt: skip
R = Dialect(
    "R",
    ("Rscript --vanilla Main.R",),
    "Twice <- function(a) 2 * a\n@B@K",
    "t@k <- function() {\n@Bcat(sprintf('%.40e', c(x, w)), '\\n')\n}\n",
    "t@k()\n",
    {"numeric": ""},
    ("@a", "(@a)", "abs(@a)", "sqrt(@a)", "as.numeric('@a')", "Twice(@a)", "signif(@a, 3)", "@a^1"),
    ("@p/@q", "@pL/@qL", "@p*@q^-1", "@p%/%@q", "@p/@q**1"),
    (
        "@v <- c(@L)",
        "@v = c(@0, # 0.5\n@U)",
        "@v <- numeric(@n)\n<<@v[@j] <- @e\n>>",
        "@v <- c(@N) / @Q",
        "@v <- rev(c(@R))",
        "h <- c(@H)\n@v <- c(h, @C @-rev(h))",
        "@v <- sqrt(c(@S))",
        "@v <- c(@1, @L)[-1]",
        "@v <- as.integer(c(@L))",
        "c(@L) -> @v",
    ),
    ("@v[2] <- 0.25", "0.25 -> @v[2]", "@v[@v > 0.5] <- 0.25", "@v[[2]] <- 0.25", "@v[-1] <- 0.25",
     "for (k in 1:2) @v[k] <- 3 * @v[k]", "s <- sum(@v)"),
)  # fmt: skip
PHP = Dialect(
    "php",
    ("php Main.php",),
    "<?php\nfunction Twice($a) { return 2 * $a; }\n@B@K",
    "function t@k() {\n@Bforeach ([...$x, ...$w] as $a) printf('%.40e ', $a);\necho PHP_EOL;\n}\n",
    "t@k();\n",
    {"float": ""},
    ("@a", "(@a)", "(float)@a", "(int)@a", "abs(@a)", "sqrt(@a)", "Twice(@a)", "round(@a, 3)"),
    ("@p/@q", "@p.0/@q", "intdiv(@p, @q)", "@p*@q**-1", "010*@p/8/@q", "(@p^1)/@q"),
    (
        "$@v = [@L];",
        "$@v = array(<<\n  @e, # 0.5>>\n);",
        "$@v = [];\n<<$@v[@i] = @e;\n>>",
        "$@v = [];\n<<$@v[] = @e;\n>>",
        "$a = @0;\n$@v = [$a, @U];",
        "$@v = array_reverse([@R]);",
        "$@v = array_map(fn($a) => $a / 2, [@D]);",
    ),
    ("$@v[1] = 0.25;", "$@v[0] *= 2;", "rsort($@v);", "foreach ($@v as &$b@v) $b@v *= 3;",
     "$c@v = &$@v[1]; $c@v = 0.25;"),
)  # fmt: skip
JULIA = Dialect(
    "jl",
    ("julia --startup-file=no --compile=min -O0 Main.jl",),
    'Twice(a) = 2a\nshown(v) = foreach(a -> print(BigFloat(a), " "), v)\n@B@K',
    "function t@k()\n@Bshown(x); shown(w); println()\nend\n",
    "t@k()\n",
    {"Float64": " e0 f0", "Float32": "f0 ", "BigFloat": ""},
    ("@a@s", 'big"@a"', "@T(@a@s)", 'parse(@T, "@a")', "abs(@a@s)", "sqrt(@a@s)", "Twice(@a@s)",
     "big(@a@s)", "1//1*@a@s"),
    ("@p/@q", "@p//@q", "@T(@p)/@q", "big(@p)/@q", "@p÷@q", "sqrt(@p^2//@q^2)", "@p//@q*1.0@s",
     "(@p^2//@q^2)^(1//2)", "sqrt(big(@p^2//@q^2))"),
    (
        "@v = @T[@L]",
        "@v = [@L]",
        "@v = [<<@e; >>]",
        "@v = zeros(@T, @n)\n<<@v[@j] = @e\n>>",
        "@v = @T.([@L])",
        "@v = [@N] / @Q",
        "@v = @T[@N] ./ @Q",
        "@v = reverse([@R])",
        "@v = sqrt.([@S])",
        "h = [@H]\n@v = vcat(h, @C @-reverse(h))",
    ),
    ("@v[2] = 0.25", "@v[end] = 0.25", "@v .*= 2", "reverse!(@v, 1, 2)", "s = sum(@v)",
     "for k in 1:2\n@v[k] *= 3\nend"),
)  # fmt: skip

DIALECTS = {
    "c": C, "c++": CPP, "fortran": FORTRAN, "fortran-fixed": FIXED_FORTRAN, "octave": OCTAVE,
    "python": PYTHON, "javascript": NODE, "java": JAVA, "rust": RUST, "go": GO, "c#": C_SHARP,
    "kotlin": KOTLIN, "r": R, "php": PHP, "julia": JULIA,
}  # fmt: skip
