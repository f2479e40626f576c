"""Formulas in x, as trees that the constructors keep in a normal form.

Every rewriting here is an identity wherever the original formula is real and finite. Equal trees
are equal functions; the converse is not promised, so a missed identity can only cost exactness.
"""

from dataclasses import dataclass, field

from flint import fmpq, fmpz

from certquad import limits
from certquad.errors import InputError
from certquad.moments.density.steps import spend

SIZE = limits.Limit("characters in an expanded formula", 100_000)
NUMBER_SIZE = limits.Limit("digits in a number of a formula", 5000)
POWER = limits.Limit("in an exponent", 10_000)


class UndefinedError(InputError):
    """A formula has no real, finite value."""


@dataclass(frozen=True, order=True)
class Expr:
    """One node. Use the functions of this module to build it."""

    text: str
    """The formula written out, which identifies it."""
    op: str = field(compare=False, repr=False)
    """number, x, pi, add, mul, pow, if, deflated, or the name of a function."""
    args: tuple["Expr", ...] = field(compare=False, repr=False)
    """The order of a function such as besselk comes after its argument."""
    value: fmpq = field(compare=False, repr=False)
    """The number itself, or the exponent of a power."""
    ops: frozenset[str] = field(compare=False, repr=False)
    """Every `op` in the tree."""

    @property
    def is_constant(self) -> bool:
        return "x" not in self.ops

    @property
    def is_number(self) -> bool:
        return self.op == "number"

    @property
    def order(self) -> fmpq:
        """The order of a special function, or 0 if it has none."""
        return self.args[1].value if len(self.args) > 1 else fmpq(0)

    @property
    def terms(self) -> tuple["Expr", ...]:
        return self.args if self.op == "add" else (self,)

    @property
    def factors(self) -> tuple["Expr", ...]:
        return self.args if self.op == "mul" else (self,)

    def __add__(self, other: "Operand") -> "Expr":
        return add(self, number(other))

    def __sub__(self, other: "Operand") -> "Expr":
        return add(self, -number(other))

    def __neg__(self) -> "Expr":
        return self * -1

    def __mul__(self, other: "Operand") -> "Expr":
        return multiply(self, number(other))

    def __truediv__(self, other: "Operand") -> "Expr":
        return multiply(self, number(other) ** -1)

    def __pow__(self, exponent: fmpq | int) -> "Expr":
        return power(self, fmpq(exponent))


Operand = Expr | fmpq | fmpz | int


def node(op: str, *args: Expr, value: fmpq | int = 0) -> Expr:
    """A node as it stands, with no rewriting."""
    size = sum(len(arg.text) for arg in args)
    SIZE.check(size, "the formula")
    spend(8 + 4 * len(args) + size // 500)
    texts = [arg.text for arg in args]
    if op == "number":
        text = str(value) if value >= 0 and fmpq(value).q == 1 else f"({value})"
    elif op in ("add", "mul"):
        text = "(" + ("+" if op == "add" else "*").join(texts) + ")"
    elif op == "pow":
        text = f"({texts[0]}**({value}))"
    else:
        text = f"{op}({','.join(texts)})" if args else op
    return Expr(text, op, args, fmpq(value), frozenset([op]).union(*(arg.ops for arg in args)))


def number(value: Operand) -> Expr:
    """A rational as a formula; a formula stays as it is."""
    if isinstance(value, Expr):
        return value
    NUMBER_SIZE.check(fmpq(value).height_bits() * 3 // 10, "the formula")
    return node("number", value=fmpq(value))


ZERO, ONE, X, PI = number(0), number(1), node("x"), node("pi")
HALF = fmpq(1, 2)


def split_coefficient(term: Expr) -> tuple[fmpq, Expr]:
    """The rational factor of a term, and the rest."""
    first, *rest = term.factors
    if not first.is_number:
        return fmpq(1), term
    return first.value, _joined("mul", rest, ONE)


def _joined(op: str, args: list[Expr], empty: Expr) -> Expr:
    return node(op, *args) if len(args) > 1 else args[0] if args else empty


def _scaled(coefficient: fmpq, factors: list[Expr]) -> Expr:
    return _joined("mul", [number(coefficient)] * (coefficient != 1) + factors, ONE)


def add(*summands: Expr) -> Expr:
    """The sum, with like terms collected."""
    collected: dict[Expr, fmpq] = {}
    for summand in summands:
        for coefficient, rest in map(split_coefficient, summand.terms):
            collected[rest] = collected.get(rest, fmpq(0)) + coefficient
    terms = [
        _scaled(collected[rest], [] if rest == ONE else list(rest.factors))
        for rest in sorted(collected)
        if collected[rest] != 0
    ]
    return _joined("add", terms, ZERO)


def multiply(*operands: Expr) -> Expr:
    """The product, with the powers of each base and the exponentials collected."""
    coefficient, exponents, arguments = fmpq(1), dict[Expr, fmpq](), []
    for factor in (factor for operand in operands for factor in operand.factors):
        if factor.is_number:
            coefficient = number(coefficient * factor.value).value
        elif factor.op == "exp":
            arguments.append(factor)
        else:
            base, exponent = (factor.args[0], factor.value) if factor.op == "pow" else (factor, 1)
            exponents[base] = exponents.get(base, fmpq(0)) + exponent
    if coefficient == 0:
        return ZERO
    if len(arguments) > 1:
        arguments = [exp(add(*(factor.args[0] for factor in arguments)))]
    factors = [power(base, exponent) for base, exponent in exponents.items()] + arguments
    if any(factor.op in ("number", "mul") for factor in factors):
        return multiply(number(coefficient), *factors)
    varying = [factor for factor in factors if not factor.is_constant] or factors
    if len(varying) == 1 and varying[0].op == "add":
        constants = [number(coefficient), *(f for f in factors if f is not varying[0])]
        return add(*(multiply(*constants, term) for term in varying[0].args))
    return _scaled(coefficient, sorted(factors))


def power(base: Expr, exponent: fmpq) -> Expr:
    """The base to a rational power, simplified."""
    if exponent == 0 or exponent == 1:
        return base if exponent == 1 else ONE
    if base.op == "exp":
        return exp(base.args[0] * exponent)
    POWER.check(int(abs(exponent).floor()), "the formula")
    whole = exponent.q == 1
    if base.is_number:
        return _number_power(base.value, number(exponent).value)
    if base.op == "pow" and (whole or base.value.q != 1 or _is_positive(base.args[0])):
        return power(base.args[0], base.value * exponent)
    if base.op == "mul":
        coefficient, rest = split_coefficient(base)
        free = [factor for factor in rest.factors if whole or _is_positive(factor)]
        bound = [factor for factor in rest.factors if factor not in free]
        if coefficient < 0 and not whole:
            coefficient, bound = -coefficient, [number(-1), *bound]
        if free or coefficient != 1:
            parts = [number(coefficient), *free, _joined("mul", bound, ONE)]
            return multiply(*(power(part, exponent) for part in parts))
    return node("pow", base, value=number(exponent).value)


def _is_positive(expr: Expr) -> bool:
    """Whether the form alone shows it."""
    if expr.op in ("pow", "mul", "add", "gamma"):
        return all(map(_is_positive, expr.args))
    return expr.op in ("pi", "exp") or (expr.is_number and expr.value > 0)


def _number_power(base: fmpq, exponent: fmpq) -> Expr:
    """A rational times roots of primes, so that sqrt(8) and 2*sqrt(2) are the same tree."""
    if base == 0 and exponent < 0:
        raise UndefinedError("it divides by zero")
    if base < 0 and exponent.q != 1:
        raise UndefinedError("it takes a root of a negative number")
    if base == 0 or base == 1:
        return number(base)
    NUMBER_SIZE.check(int((abs(exponent) * (base.height_bits() - 1)).floor()) // 4, "the formula")
    if exponent.q == 1:
        return number(base ** int(exponent.p))
    coefficient, roots = fmpq(1), []
    for part, share in ((base.p, exponent), (base.q, -exponent)):
        for prime, count in _factors(part):
            whole = (share * count).floor()
            coefficient *= fmpq(prime) ** int(whole)
            if share * count != whole:
                roots.append(node("pow", number(prime), value=share * count - whole))
    return _scaled(coefficient, sorted(roots))


def _factors(n: fmpz) -> list[tuple[fmpz, int]]:
    """The small primes of n, and what remains of it."""
    found = []
    for prime in (2, 3, 5, 7, 11, 13):
        count = 0
        while n % prime == 0:
            n, count = n // prime, count + 1
        found.append((fmpz(prime), count))
    return found + (n.factor() if n.bit_length() <= 48 else [(n, 1)])


def exp(argument: Expr) -> Expr:
    """The exponential, with multiples of logarithms turned into powers."""
    powers, others = [], []
    for term in argument.terms:
        coefficient, rest = split_coefficient(term)
        if rest.op == "log":
            powers.append(power(rest.args[0], coefficient))
        else:
            others.append(term)
    remainder = add(*others)
    result = ONE if remainder == ZERO else node("exp", remainder)
    return multiply(result, *powers) if powers else result


def log(argument: Expr) -> Expr:
    """The logarithm, simplified. Raises UndefinedError for a number that is not positive."""
    if argument.is_number and argument.value <= 0:
        raise UndefinedError("it takes the logarithm of a number that is not positive")
    if argument.op == "exp":
        return argument.args[0]
    if argument.op == "mul" and "exp" in argument.ops:
        if _is_positive(argument):
            return add(*map(log, argument.args))
        for factor in argument.args:
            if factor.op == "exp":
                return factor.args[0] + log(argument / factor)
    return ZERO if argument == ONE else node("log", argument)


def sine(argument: Expr, quarter_turns: int = 0) -> Expr:
    """sin(argument + quarter_turns·π/2), with whole quarter turns taken out of the argument."""
    for coefficient, rest in map(split_coefficient, argument.terms):
        if rest == PI and (2 * coefficient).q == 1:
            return sine(argument - PI * coefficient, quarter_turns + int((2 * coefficient).p))
    if argument == ZERO:
        result = number(quarter_turns % 2)
    else:
        result = node("cos" if quarter_turns % 2 else "sin", argument)
    return -result if quarter_turns % 4 >= 2 else result


def gamma(argument: Expr) -> Expr:
    """Γ of a constant, reduced to (0, 1) if it is rational and not huge."""
    s = argument.value
    if argument.is_number and s <= 0 and s.q == 1:
        raise UndefinedError(f"gamma has a pole at {s}")
    if not argument.is_number or not 0 < s * max(1, s.q.bit_length() - 1) < 400:
        return node("gamma", argument)
    coefficient = fmpq(1)
    while s > 1:
        s -= 1
        coefficient *= s
    return (ONE if s == 1 else PI**HALF if s == HALF else node("gamma", number(s))) * coefficient


def if_positive(switch: Expr, then: Expr, otherwise: Expr) -> Expr:
    """`then` where switch > 0, and `otherwise` where switch ≤ 0."""
    if switch.is_number or then == otherwise:
        return then if switch.value > 0 else otherwise
    return node("if", switch, then, otherwise)


def apply(op: str, *args: Expr, value: fmpq | int = 0) -> Expr:
    """The node of this kind on these arguments, in normal form."""
    match op:
        case "add":
            return add(*args)
        case "mul":
            return multiply(*args)
        case "pow":
            return args[0] ** value
        case "exp":
            return exp(args[0])
        case "log":
            return log(args[0])
        case "gamma":
            return gamma(args[0])
        case "if":
            return if_positive(*args)
        case "sin" | "cos":
            return sine(args[0], op == "cos")
        case "atan" | "asinh" | "si" | "erf" | "erfc" if args[0] == ZERO:
            return ONE if op == "erfc" else ZERO
        case "hyp0f1" if args[0] == ZERO:
            return gamma(args[1] + 1) ** -1
        case "rgamma" if args[0].is_number:
            is_pole = args[0].value <= 0 and args[0].value.q == 1
            return ZERO if is_pole else gamma(args[0]) ** -1
    return node(op, *args, value=value)
