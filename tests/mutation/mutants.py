"""The mutants of one module of the verifier: each removes or weakens one thing."""

import ast
import copy
from collections import Counter
from dataclasses import dataclass

CHECKS = {
    *("require", "undecided_unless", "require_inside", "require_scaled", "require_ratio"),
    *("fail", "limit", "with_keys", "_free_object", "allow_time_for", "_check_size"),
}
NEIGHBOURS = {
    ast.Lt: [ast.LtE],
    ast.LtE: [ast.Lt],
    ast.Gt: [ast.GtE],
    ast.GtE: [ast.Gt],
    ast.Eq: [ast.LtE, ast.GtE],
}
OPPOSITES = {"all": "any", "any": "all", "min": "max", "max": "min"}


@dataclass
class Mutant:
    name: str
    """The module, the function and the change. It stays the same when other lines move."""
    function: str
    line: int
    tree: ast.Module
    node: ast.AST
    replacement: ast.AST

    def compiled(self, filename):
        """The code of the module with this change. It spoils `tree`: call it in a child process."""
        mutant = self

        class Change(ast.NodeTransformer):
            def visit(self, node):
                if node is mutant.node:
                    return ast.fix_missing_locations(ast.copy_location(mutant.replacement, node))
                is_elsewhere = isinstance(node, ast.stmt) and node.end_lineno < mutant.line
                is_elsewhere |= isinstance(node, ast.FunctionDef) and _start(node) > mutant.line
                return node if is_elsewhere else self.generic_visit(node)

        return compile(Change().visit(self.tree), filename, "exec")


def _start(function):
    return min(x.lineno for x in (function, *function.decorator_list))


def mutants_of(path, calculates):
    """The mutants of a module. If it calculates, terms, factors and constants change too."""
    tree, seen = ast.parse(path.read_bytes()), Counter()
    for function, body in _functions(tree):
        for node in (node for statement in body for node in _walk(statement)):
            changes = [*_weaker_checks(node), *_other_conditions(node)]
            changes += _other_arithmetic(node) if calculates else []
            for change in changes:
                name = f"{path.stem}.{function}: {_text(node)} => {_text(change)}"
                seen[name] += 1
                name += f" #{seen[name]}" if seen[name] > 1 else ""
                yield Mutant(name, function, node.lineno, tree, node, change)


def _functions(node, prefix=""):
    """The outermost functions, by their qualified names."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef):
            yield prefix + child.name, child.body
        elif isinstance(child, ast.Lambda):
            yield "<lambda>", [child.body]
        else:
            inner = f"{child.name}." if isinstance(child, ast.ClassDef) else prefix
            yield from _functions(child, inner)


def _walk(node):
    """Every node, except in the text of messages and in type annotations."""
    yield node
    if not isinstance(node, ast.JoinedStr):
        for child in ast.iter_child_nodes(node):
            if child not in (getattr(node, "annotation", None), getattr(node, "returns", None)):
                yield from _walk(child)


def _text(node):
    text = ast.unparse(node)
    return text if len(text) <= 70 else f"{text[:45]} ... {text[-20:]}"


def _called(node):
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "id", None) or getattr(function, "attr", "")


def _altered(node, **fields):
    other = copy.copy(node)
    vars(other).update(fields)
    return other


def _weaker_checks(node):
    if isinstance(node, ast.Raise):
        yield ast.Pass()
    elif _called(node) == "with_keys":
        yield node.func.value
    elif _called(node) in CHECKS or _called(node).startswith("check_"):
        yield ast.Constant(None)


def _other_conditions(node):
    if isinstance(node, ast.Compare):
        yield from (ast.Constant(True), ast.Constant(False))
        is_text = any(isinstance(getattr(x, "value", 0), str | bytes) for x in node.comparators)
        for i, op in enumerate([] if is_text else node.ops):
            for other in NEIGHBOURS.get(type(op), []):
                yield _altered(node, ops=[*node.ops[:i], other(), *node.ops[i + 1 :]])
        if len(node.ops) == 2:
            yield ast.Compare(node.left, node.ops[:1], node.comparators[:1])
            yield ast.Compare(node.comparators[0], node.ops[1:], node.comparators[1:])
    elif isinstance(node, ast.BoolOp):
        for dropped in node.values:
            kept = [x for x in node.values if x is not dropped]
            yield _altered(node, values=kept) if len(kept) > 1 else kept[0]
    elif _called(node) in OPPOSITES:
        yield _altered(node, func=ast.Name(OPPOSITES[_called(node)], ast.Load()))
    elif _called(node) == "abs":
        yield node.args[0]


def _other_arithmetic(node):
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub | ast.Mult):
        yield from (node.left, node.right)
        for side in ("left", "right"):
            if type(value := getattr(getattr(node, side), "value", None)) is int and value > 1:
                yield _altered(node, **{side: ast.Constant(value - 1)})
    elif isinstance(node, ast.UnaryOp) and not isinstance(node.operand, ast.Constant):
        yield node.operand
