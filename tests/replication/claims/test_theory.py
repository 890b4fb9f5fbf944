"""The theory holds, and a slip in any transcription would show."""

import ast
import copy
import inspect

import pytest

from mnk.replication.claims.theory import formulas, results

FUNCTIONS = {
    node.name: node
    for node in ast.parse(inspect.getsource(formulas)).body
    if isinstance(node, ast.FunctionDef)
}
RESULTS = {result.name: result for result in results.RESULTS}
CHECKED_BY = {name: [name] for name in RESULTS} | {"equation_13": ["theorem_2_2", "lemma_a3"]}


def test_every_formula_is_checked_at_several_k():
    """That all hold at every point is a verdict, which the tests of the whole run assert."""
    assert {len(point) - 1 for point in results.POINTS} == {1, 2, 3, 4}
    assert CHECKED_BY.keys() == FUNCTIONS.keys()


def slips(function):
    """The function with one + or − flipped, in a formula or an index, or one subscript moved."""
    for place in range(len(list(ast.walk(function)))):
        changed = copy.deepcopy(function)
        node = list(ast.walk(changed))[place]
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            node.op = ast.Sub() if isinstance(node.op, ast.Add) else ast.Add()
        elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            node.op = ast.UAdd()
        elif isinstance(node, ast.Subscript) and getattr(node.slice, "id", "") in set("ijkrs"):
            node.slice = ast.BinOp(node.slice, ast.Sub(), ast.Constant(1))
        elif isinstance(node, ast.Return) and function.name.startswith("lemma_a1"):
            node.value = ast.UnaryOp(ast.USub(), node.value)
        else:
            continue
        yield ast.fix_missing_locations(changed)


def holds(name):
    try:
        return all(
            error <= 1e-12 for row in CHECKED_BY[name] for error in results.errors(RESULTS[row])
        )
    except (ArithmeticError, LookupError, TypeError, ValueError):  # an index left its range
        return False


@pytest.mark.slow
@pytest.mark.parametrize("name", FUNCTIONS)
def test_any_changed_sign_or_index_turns_its_row(name, monkeypatch):
    monkeypatch.setattr(results, "POINTS", results.POINTS[2:3])
    assert holds(name)
    changed = list(slips(FUNCTIONS[name]))
    assert changed
    for function in changed:
        scope = dict(vars(formulas))
        exec(compile(ast.Module([function], []), "slip", "exec"), scope)
        monkeypatch.setattr(formulas, name, scope[name])
        assert not holds(name), ast.unparse(function)


def test_lemma_a2_needs_its_sign_and_not_only_its_value(monkeypatch):
    for module, name in [(formulas, "lemma_a2"), (results.principles, "trigamma_margin")]:
        monkeypatch.setattr(module, name, lambda x: -1 / x)
    assert not holds("lemma_a2")
