"""What import-linter cannot say about the package's shape."""

import ast
import graphlib
import re
from pathlib import Path

import grimp

import starcut
from starcut.problems import PROBLEMS

PACKAGE = Path(starcut.__file__).parent
NAME = re.compile("|".join(PROBLEMS), re.IGNORECASE)


def names_a_problem(path):
    """By importing from one, or by its name as a string. Prose does not count."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and NAME.search(ast.unparse(node)):
            return True
        if isinstance(node, ast.Constant) and node.value in list(PROBLEMS):
            return True
    return False


def test_only_the_lists_of_problems_name_one():
    paths = {str(path.relative_to(PACKAGE)): path for path in PACKAGE.rglob("*.py")}
    shared = [name for name in paths if not NAME.search(name) and not name.startswith("sky/")]
    assert {name for name in shared if names_a_problem(paths[name])} == {
        "instances/__init__.py",
        "files.py",
        "problems/__init__.py",
        "testing.py",
        "cli/main.py",
        "cli/report.py",
    }


def test_no_modules_import_each_other():
    graph = grimp.build_graph("starcut", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)


def test_checkers_call_no_method_of_an_instance_that_solvers_could_share():
    records = [each for each in vars(starcut.instances).values() if isinstance(each, type)]
    fields = {name for record in records for name in getattr(record, "__struct_fields__", ())}
    methods = {name for record in records for name in vars(record) if not name.startswith("_")}
    checkers = [*PACKAGE.glob("verify/*/checker.py"), *PACKAGE.glob("verify/*/certificate.py")]
    nodes = (node for path in checkers for node in ast.walk(ast.parse(path.read_text())))
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    assert used & (methods - fields) == {"label"}
