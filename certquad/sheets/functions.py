"""The spellings of operators, functions and π, wherever a formula is read."""

import re
from functools import lru_cache

MINUS = "-−–‐‑‒—﹣－⁻"
OPERATORS = {
    **dict.fromkeys(MINUS, "-"),
    "+": "+",
    **dict.fromkeys(["*", "×", "·", "⋅", "\\cdot", "\\times"], "*"),
    **dict.fromkeys(["/", "⁄"], "/"),
    **dict.fromkeys(["^", "**"], "^"),
}
"""Each spelling of + - * / and ^ in mathematical text."""

_MODULE = re.compile(
    r"\\|(?:(?:np|numpy|jnp|torch|scipy|special|sp|sym|sympy|mp|mpmath|mathf?|strictmath|kotlin"
    r"|base|std|f32|f64|consts|numbers|double|float)(?:\.|::))++"
)
_ALIASES = {
    "ln": "log",
    "√": "sqrt",
    "π": "pi",
    "m_pi": "pi",
    "fabs": "abs",
    **{f"arc{f}": f"a{f}" for f in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
}


@lru_cache(1024)
def standard_name(spelling: str) -> str:
    r"""The usual name of a function or a constant, in lower case and without its library.

    `np.arccos` gives "acos", `\ln` gives "log", and `Math.PI` gives "pi".
    """
    name = spelling.lower()
    name = name[library.end() :] if (library := _MODULE.match(name)) else name
    return _ALIASES.get(name, name)
