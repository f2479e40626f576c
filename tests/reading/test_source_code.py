"""Each language is read by its own rules. The values are those that a compiler would give."""

from fractions import Fraction

import numpy as np
import pytest

from certquad.auditor.source.formats import read_source
from certquad.sheets.source import text_source

A = 0.6**0.5


def read(extension, text):
    return read_source(text_source(text, f"rule.{extension}"))


def kinds(array):
    return {assumption.kind for assumption in array.assumptions}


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
    ("cpp", "x[0] = x[2] = 0.25_R; x[1] = 0.5; x[1] = 4 * x[0];", [0.25, 1, 0.25]),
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
    ("c", "double x[2] = {[1] = 0.5, [0] = 0.25};", [0.25, 0.5]),
    ("c", "#define Q 1.0/4\ndouble x[] = {Q, 0.5};", [0.25, 0.5]),
    ("cpp", "constexpr double a{0.25};\nRule() : x{a, 0.5} {}", [0.25, 0.5]),
    ("py", "x = [0.25] + [0.5] * 2", [0.25, 0.5, 0.5]),
    ("py", "x = np.sqrt([1/16, 1/4])\nx[0] = -x[1]", [-0.5, 0.5]),
    ("py", "x = [0.0] * n\nx[0] = -0.5\nx[2] = 0.5", [-0.5, 0, 0.5]),
    ("c", "void f() { double x[3] = {0}; x[0] = -0.5; x[2] = 0.5; }", [-0.5, 0, 0.5]),
    ("rs", "let mut x = vec![0.0; n]; x[0] = -0.5; x[2] = 0.5;", [-0.5, 0, 0.5]),
    ("m", "x = [-1 1] * 0.7745966692;", [-A, A]),
    ("m", "x = [2^3^-1, 0.5];", [0.125, 0.5]),
    ("jl", "x = [2^2^-1.0 / sqrt(2), 1/1//2, .5]", [1, 2, 0.5]),
    ("go", "var x = []float64{1 / 2, 1.0 / 2, float64(1) / 4}", [0, 0.5, 0.25]),
    ("go", "const (\n a float64 = 1\n b = 1\n)\nvar x = [...]float64{a / 2, b / 2}", [0.5, 0]),
    (
        "go",
        "func f(n int) {\n if n == 2 {\n x, k := []float64{1: .5, 0: .25}, 2\n }\n}",
        [0.25, 0.5],
    ),
    ("rs", "let x = vec![(1 / 2) as f64, 1 as f64 / 2., -0.6f64.sqrt()];", [0, 0.5, -A]),
    ("rs", "pub static X: &[f64] = &[0.25, 0.5];", [0.25, 0.5]),
    ("java", "final double[] x = new double[] {1 / 2, 1d / 2, 1 / 4f};", [0, 0.5, 0.25]),
    ("java", "List<Double> x = new ArrayList<>(Arrays.asList(0.25, 0.5));", [0.25, 0.5]),
    ("cs", "static readonly double[] x = { 1 / 2, 010 / 20.0, (double)1 / 4 };", [0, 0.5, 0.25]),
    ("cs", "var x = new[] { 0.25m, 0.5m };", [0.25, 0.5]),
    ("js", "export const x = Object.freeze([1 / 4, 2 ** -1]) as const", [0.25, 0.5]),
    ("kt", "val x = doubleArrayOf(1 / 2 * 1.0, 1.0 / 2, 1.toDouble() / 4)", [0, 0.5, 0.25]),
    ("swift", "let x: [Double] = [1.0 / 4, 1 / 2.0]", [0.25, 0.5]),
    ("php", "<?php\n$x = array(1 / 4, 0.5);", [0.25, 0.5]),
    ("R", "c <- 2; x <- c(1L / 4L, 2^-1^2)", [0.25, 0.5]),
    ("cpp", "auto x = (Eigen::Vector2d() << 0.25, 0.5).finished();", [0.25, 0.5]),
    ("cpp", "x = {{0, -0.7745966692}, {1, 0.7745966692}};", [-A, A]),
    ("py", "x = [(1, -0.7745966692), (2, 0), (3, 0.7745966692)]", [-A, 0, A]),
    ("java", "double[] x = {2.0};", [2]),
    ("c", "double x[] = {5/9, 8/9, 5/9}; void g(void) { f(x); }", [0, 0, 0]),
    ("swift", 'let x = [0.25, 0.5]; /* /* */ x = [1] */ let s = #"\\"#', [0.25, 0.5]),
    ("wl", "x = {1/4, Sqrt[3/5]}; (* (* *) x = {0.5, 0.5} *)", [0.25, A]),
    ("txt", "[-0.5   0.    0.25]", [-0.5, 0, 0.25]),
    ("txt", "{0.25`20., 5.`20.*^-1}", [0.25, 0.5]),
]


@pytest.mark.parametrize(("extension", "text", "values"), CASES)
def test_one_array(extension, text, values):
    (array,) = read(extension, text).arrays
    assert "not followed" not in kinds(array)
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
        "plot({0.0, 1.0}, {0.5, 0.5});",
        "h = plot({0.0, 1.0}, {0.5, 0.5});",
    ],
)
def test_what_is_no_table(text):
    assert not read("c", text).arrays


def test_whole_nodes_are_no_index():
    arrays = read("py", "rule = [(0, 1/3), (1, 4/3), (2, 1/3)]").arrays
    assert [array.numbers[2].value for array in arrays] == [2, Fraction(1, 3)]


@pytest.mark.parametrize(
    ("extension", "text", "bits", "target_bits"),
    [
        ("f", "      real*8 x(2)\n      data x/X, X/", 24, 53),
        ("f", "      real x(2)\n      data x/Xd0, Xd0/", 24, 24),
        ("f", "      subroutine s\n      dimension x(2)\n      x(1)=Xd0\n      x(2)=Xd0", 24, 24),
        (
            "f",
            "      subroutine s\n      implicit real*8(a-h,o-z)\n"
            "      dimension x(2)\n      data x/Xd0,Xd0/",
            53,
            53,
        ),
        ("f90", "use k, only: wp => real128\nreal(wp) :: x(2) = [Xd0, Xd0]", 53, 113),
        ("f90", "integer, parameter :: k = selected_real_kind(p=15)\nx = [X_k, X_k]", 53, 53),
        ("c", "struct P { float x, w; };\nstruct P x[] = {{X, X}, {X, X}};", 24, 24),
        ("c", "struct { float x, w; } x[] = {{X, X}, {X, X}};", 24, 24),
        ("c", "long double x[] = {sqrt(XL * XL), XL};", 53, 64),
        ("C", "long double x[] = {std::sqrt(XL * XL), XL};", 64, 64),
        ("c", "void f(float *x) { x[0] = X; x[1] = X; }", 24, 24),
        ("cpp", "std::vector<float> f() { return {X, X}; }", 24, 24),
        ("cpp", "x[0] = X; x[1] = X0000000000001_R;", 53, 113),
        ("py", "x = [mpf(X), mpf(X)]", 53, 113),
        ("jl", "x = Float32[X, X]", 24, 24),
        ("jl", "x = Float64[Xf0, Xf0]", 24, 53),
        ("go", "func f(x []float32) {\nx[0] = X\nx[1] = X\n}", 24, 24),
        ("go", "type p struct {\nx, w float32\n}\nvar x = []p{{X, X}, {X, X}}", 24, 24),
        ("rs", "fn f() -> [f32; 2] { [X, X] }", 24, 24),
        ("cs", "double[] x = { Xf, Xf };", 24, 53),
        ("cs", "decimal[] x = { Xm, Xm };", 93, 93),
        ("cpp", "auto x = new float[2]; x[0] = X; x[1] = X;", 24, 24),
        ("cpp", "Eigen::Vector2f x; x << X, X;", 24, 24),
        ("kt", "val x = floatArrayOf(Xf, Xf)", 24, 24),
        ("swift", "let x: [Float] = [X, X]", 24, 24),
        ("swift", "let x: [Float80] = [X, X]", 64, 64),
    ],
)
def test_what_the_program_stores(extension, text, bits, target_bits):
    number = read(extension, text.replace("X", "0.7745966692")).arrays[0].numbers[0]
    assert (number.stored.bits, number.stored.target_bits) == (bits, target_bits)
    narrow = {24: np.float32, 53: float}.get(bits)
    assert not narrow or number.stored.value == Fraction(float(narrow("0.7745966692")))


@pytest.mark.parametrize(
    ("extension", "text", "kind", "names"),
    [
        ("cpp", "T x[] = {Real(X), Real(X)};", "wrapper", "Real"),
        ("py", "x = Rule([[X, X], [X, X]], symmetric=True)", "wrapper", "Rule"),
        ("f90", "x = [X_wp, X_wp]", "wrapper", "_wp"),
        ("c", "double x[] = {X, X}; void f(void) { g(x); }", "later code", "g(x)"),
        ("py", "def f():\n  x[i] *= 2\nx = [X, X]", "later code", "x[i] *= 2"),
        ("py", "x = [X, X]\ny = x", "later code", "y = x"),
        ("jl", "x = [X, X]\nx .*= 2", "later code", "x .*= 2"),
        ("R", "x <- c(X, X)\nfor (i in 1:2) x[i] <- 2 * x[i]", "later code", "x[i]"),
        (
            "go",
            "func f() {\nx := []float64{X, X}\nfor i := range x {\nx[i] *= 2\n}\n}",
            "later code",
            "x[i]",
        ),
        ("c", "double x[] = {X, f(n), X};", "not followed", "f(n)"),
        ("py", "x = [X, X]\nx = [0.1, 0.2]", "not followed", "replaces it unused"),
        ("js", "const x = [X, , X];", "not followed", "another comma"),
        ("py", "x = list({X, X})", "not followed", "{"),
        ("c", "double x[1] = {X, X};", "not followed", "x[1]"),
        ("c", "double x[] = {X * h, X * h};", "not followed", "* h"),
        ("c", "double x[] = {abs(X), abs(X)};", "not followed", "abs"),
        ("c", "void f(double *x) { x[0] = X; x[1] = X; x[3] = X; }", "not followed", "never set"),
        (
            "c",
            "#ifdef A\n#define B X\n#else\n#define B 1\n#endif\ndouble x[] = {X, X, B};",
            "not followed",
            "B",
        ),
        ("java", "double[] x = {X, X, 010 / 9.0};", "not followed", "010"),
        ("swift", "let x = [X, X, 5 / 9]", "not followed", "5 / 9"),
        ("swift", "let n = 9; let x: [Double] = [X, Double(5/n)]", "not followed", "5/n"),
        ("swift", "let x: [Float] = [X, 5.0/9]", "not followed", "types"),
        ("wl", "x = {X, Sqrt[0.6]}", "not followed", "types"),
        ("go", "var n = 9\nvar x = []float64{X, X, 5.0/n}", "not followed", "5.0/n"),
        ("cs", "decimal[] x = {Xm, (decimal)X};", "not followed", "radix"),
        ("py", "x = [X, X]\nx[1] += 0.01", "not followed", "+= 0.01"),
        ("m", "x = [X, X]; x(2) = -x(2);", "not followed", "-x(2)"),
        ("py", "a = X\na = a / 2\nx = [a, a]", "not followed", "a / 2"),
        ("py", "x = ([X, X], [X, X])\nf(x)", "later code", "f(x)"),
        ("py", "x = np.array((X, X))\nf(x)", "later code", "f(x)"),
        ("rs", "let mut x = [X, X]; f(&mut x);", "later code", "f(&mut x)"),
        ("rs", "let x = [X, X]; let x = f(x);", "later code", "f(x)"),
        ("c", "void f(double *const x) { x[0] = X; x[1] = X; g(x); }", "later code", "g(x)"),
        ("kt", "val x = listOf(X, X).map { it * 2 }", "not followed", "map"),
        ("go", "var x = floats.Scale(2, []float64{X, X})", "not followed", "Scale"),
        ("jl", "x = [Xh, Xh]", "not followed", "h"),
        ("py", "a = X\ndef f(a):\n  x = [X, a, X]", "not followed", "`a`"),
        ("f", "      x(1) = X\n" + "      x(2) =".ljust(62) + "Xd0\n", "not followed", "column 72"),
    ],
)
def test_what_is_assumed(extension, text, kind, names):
    array = read(extension, text.replace("X", "0.7745966692")).arrays[0]
    assert [names in each.text for each in array.assumptions if each.kind == kind] == [True]


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("c", "const double x[] = {X, X}; void f(void) { g(x); }"),
        ("c", "double x[] = {X, X}; double f(int i) { return x[i] * sizeof x; }"),
        ("c", "void f(double *x) { if (n) { x[0] = X; x[1] = X; } else { solve(x); } }"),
        ("c", "double x[] = {X, X}; void f(double *x) { x[n] = 0; }"),
        ("m", "x = [X, X];\ny = f(x);"),
        ("rs", "let x = [X, X]; f(&x);"),
        ("rs", "fn f() { g(&W); } static W: [f64; 2] = [X, X];"),
        ("py", "x = (X, X)\nf(x)"),
        ("kt", "val x = listOf(X, X)\nf(x)"),
        ("f90", "real(8), parameter :: x(2) = [Xd0, Xd0]\ncall f(x)"),
        ("py", "assert [str(r) for r in x] == ['X', 'X']"),
        ("py", "x = [X, X]\nprint(x, len(x))\nfor a in x:\n  pass"),
    ],
)
def test_reading_an_array_is_no_change(extension, text):
    (array,) = read(extension, text.replace("X", "0.7745966692")).arrays
    assert not array.assumptions


def test_a_point_that_is_appended_to_a_list_of_lists():
    text = "x = [[0.25, 0.5], [0.75]]\nx[0].append([0.125, 0.375])\n"
    values = [[number.value for number in array.numbers] for array in read("py", text).arrays]
    assert values[:2] == [[0.25, 0.5], [0.75]]


def test_storage_is_no_table():
    assert not read("f", "      data x /1000000*0.0/").arrays
    assert not read("py", "x = [0.5] * 10**9").arrays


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
