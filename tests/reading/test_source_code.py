"""Each language is read by its own rules. The values are those that a compiler would give."""

import pytest

from certquad.reading.formats import read_source
from certquad.reading.source import text_source

A = 0.6**0.5


def read(extension, text):
    return read_source(text_source(text, f"rule.{extension}"))


CASES = [
    ("f", "      data x(1),x(2)/\n     1 0.77459 66692 d0,\nc 0.1\n     2 - .5 D +01/", [A, -5]),
    ("f", "   10 x(1) = .5\n   20 x(2) = -x(1)\n", [0.5, -0.5]),
    ("f", "      data x /2*0.25, 0.5/", [0.25, 0.25, 0.5]),
    ("f", "\tdata x /0.25,\n\t1 0.5/", [0.25, 0.5]),
    (
        "f",
        "      data x /0.25,".ljust(72) + "QK000010\n" + "     * 0.5/".ljust(72) + "QK000020",
        [0.25, 0.5],
    ),
    ("f", "      real*8 x(2) /0.25d0, 0.5d0/", [0.25, 0.5]),
    ("f90", "x = (/ 0.774596&\n &6692_k8, & ! 0.1\n 5/9, 5d0/10 /)", [A, 0, 0.5]),
    ("f90", "X(1:2) = [0.5d0, 0.25d0]; x(3:4) = -x(2:1:-1)", [0.5, 0.25, -0.25, -0.5]),
    ("f90", "real(dp), parameter :: a = sqrt(0.6_dp), x(2) = [real(dp) :: -a, a]", [-A, A]),
    ("c", "double x[] = {5/9, 5./10, /* 0.1, */ (double)1/4, 0x1.8p-1};", [0, 0.5, 0.25, 0.75]),
    ("c", "#define A 0.25\nconst double x[2] = {-A, A};", [-0.25, 0.25]),
    ("c", "_Float128 x[2] = {0.25f128, 0.5Q};", [0.25, 0.5]),
    ("cpp", "std::array<T, 2> x{{ static_cast<T>(0.25L), WRAP(T, 113, 0.5) }};", [0.25, 0.5]),
    ("cpp", "x[0](0) = -std::sqrt(Real(3)/5); x[1] = -x[0];", [-A, A]),
    ("cpp", "x[0] = x[2] = 0.25_R; x[1] = 0.5; x[1] = 2 * x[1];", [0.25, 1, 0.25]),
    ("cpp", "x.push_back(0.25); x.push_back(0.5);", [0.25, 0.5]),
    ("cpp", "x << 0.25, 0.5;", [0.25, 0.5]),
    ("py", "'''y = [0.1, 0.2]'''\nx: list = [1/4, (3/5)**.5, Fraction(1, 2)]", [0.25, A, 0.5]),
    ("py", "x = np.array([1., 2., 1.])\nx /= 4", [0.25, 0.5, 0.25]),
    ("py", "x = np.array([0.25, 0.5])\nx = 2 * x", [0.25, 0.5]),
    ("py", "x = np.zeros(3)\nx[0] = -0.5\nx[2] = 0.5", [-0.5, 0, 0.5]),
    ("py", "h = [0.25, 0.5]\nx = np.concatenate((-h[::-1], h))", [-0.5, -0.25, 0.25, 0.5]),
    ("m", "x = [0.5 -0.25, 1 - 0.25 ... 0.1\n sqrt(3/5)]'; % 0.1", [0.5, -0.25, 0.75, A]),
    ("m", "p = [0.25; 0.5];\nx = [-p(end:-1:1); 0; p];", [-0.5, -0.25, 0, 0.25, 0.5]),
    ("jl", '#= [0.1, 0.2] =#\nconst x = T[1//4,\n √(3/5), big"0.5"]', [0.25, A, 0.5]),
    ("R", "x <- c(1, 2.0e-000) /\n  4", [0.25, 0.5]),
    ("R", "h <- c(0, 0.5); x <- c(-rev(h[-1]), h)", [-0.5, 0, 0.5]),
    ("js", "const u = {\n x: [0.25, 0.5],\n f: function (t) { return t; },\n};", [0.25, 0.5]),
    ("rs", "const X: [f64; 2] = [0.25_f64, 0.500_000];", [0.25, 0.5]),
    ("txt", "[-0.5   0.    0.25]", [-0.5, 0, 0.25]),
    ("txt", "{0.25`20., 5.`20.*^-1}", [0.25, 0.5]),
]


@pytest.mark.parametrize(("extension", "text", "values"), CASES)
def test_one_array(extension, text, values):
    (array,) = read(extension, text).arrays
    assert [float(number.value) for number in array.numbers] == pytest.approx(values, abs=1e-10)


@pytest.mark.parametrize(
    ("extension", "text", "scopes"),
    [
        (
            "c",
            "void f(int n) { switch (n) { case 2: X; case 3: X; } }",
            [("f", "n", "case 2"), ("f", "n", "case 3")],
        ),
        ("py", "def f(n):\n  if n == 2:\n    X\n  else: X", [("f", "n == 2"), ("f", "else")]),
        (
            "m",
            "function x = f(n)\nif n == 2\nX\nelseif (n == 3)\nX\nend",
            [("f", "n == 2"), ("f", "n == 3")],
        ),
        (
            "f90",
            "subroutine f(n)\nif (n == 2) then\nX\nend if\nX\nend\nX",
            [("f", "n == 2"), ("f",), ()],
        ),
        ("R", "f <- function(n) switch(n, { X }, { X })", [("block 1",), ("block 2",)]),
    ],
)
def test_scopes(extension, text, scopes):
    literal = {"c": "double x[] = {0.25, 0.5}", "R": "x = c(0.25, 0.5)"}
    document = read(extension, text.replace("X", literal.get(extension, "x = [0.25, 0.5]")))
    assert [array.scope for array in document.arrays] == scopes


def test_a_rule_ends_where_its_first_entry_is_set_again():
    text = "1\tx(1)=.25\n\tx(2)=.5\n\tgoto 9\n2\tx(1)=.1\n\tx(2)=.2\n\tx(3)=.3\n"
    assert [len(array.numbers) for array in read("f", text).arrays] == [2, 3]


def test_a_rule_ends_at_a_jump():
    text = "1\tx(2)=.5\n\tgo to 9\n2\tx(3)=.25\n\tx(1)=-x(3)\n\tx(2)=0.\n"
    assert [len(array.numbers) for array in read("f", text).arrays] == [1, 3]


@pytest.mark.parametrize(
    "text",
    [
        "double a = 0.5; if (n) { a = f(n); } double x[] = {-a, a};",
        "double a = 0.5; for (;;) { a += 1; } double x[] = {-a, a};",
        "double b = 1.0; y = f(t, b, 0.0) * f(s, b, 0.0);",
        "static double x[13], w[13];",
    ],
)
def test_what_is_no_table(text):
    assert not read("c", text).arrays


def test_what_cannot_be_read_is_listed():
    text = "double x[] = {0.1127016654, f(n), g(n), 0.8872983346};"
    document = read("c", text + "\n\n\n\n/* 0.1234567 0.2345678 0.3456789 */")
    assert not document.arrays
    assert [(unread.line, unread.name) for unread in document.unread] == [(1, "x"), (5, "")]


def test_nothing_is_executed(tmp_path):
    witness = tmp_path / "witness"
    document = read("py", f"x = [0.25, 0.5]\nw = [open({str(witness)!r}, 'w').write('1'), 0.5]")
    assert [array.name for array in document.arrays] == ["x"]
    assert not witness.exists()
