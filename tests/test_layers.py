"""Imports run one way, and enter a package by its public names or its `_shared` module."""

import ast
from importlib.util import resolve_name

import pytest

# A part of the package may import those of a lower layer.
LAYERS = [
    {"_errors", "_places", "_csv", "_json", "_standards", "_text"},
    {"_checks", "_labels", "_parameters", "_result", "_slider"},
    {"_columns", "_quadrature", "_ranking", "_roots"},
    {"lifetimes"},
    {"replacement", "fault_trees", "fitting", "markov", "systems"},
    {"repairs", "planning", "standby", "allocation", "decision", "degradation"},
    {"forecasting"},
    {"_show"},
    {"tables", "page", "_runner"},
    {"_cli"},
]
LAYER = {name: index for index, names in enumerate(LAYERS) for name in names}


def imports(module, source):
    """The full name, less "wearout.", of all that `module` imports from the library."""
    package = f"wearout.{module}".rpartition(".")[0]
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{origin}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.removeprefix("wearout.") for name in names if name[:8] == "wearout.")


def allowed(module, name):
    own, (part, *inside) = module.partition(".")[0], name.split(".")
    # A result hands over to the package `_show`, whose modules load on first use.
    if part == own or name in ("__version__", "_show"):
        return True
    private = [word for word in inside if word.startswith("_")]
    return LAYER[part] < LAYER[own] and private in ([], ["_shared"])


@pytest.fixture(scope="module")
def edges(root):
    library = root / "lib" / "wearout"
    modules = {
        ".".join(path.relative_to(library).with_suffix("").parts): path.read_text("utf-8")
        for path in library.rglob("*.py")
    }
    return [(module, name) for module in modules for name in imports(module, modules[module])]


def test_every_import_is_allowed(edges):
    assert len(edges) > 500
    assert [edge for edge in edges if not allowed(*edge)] == []


def test_every_shared_name_is_used_above(edges):
    offered = {f"{m}.{name.rpartition('.')[2]}" for m, name in edges if m.endswith("._shared")}
    assert offered == {name for _, name in edges if "._shared." in name}


@pytest.mark.parametrize(
    ("line", "fine"),
    [
        ("from ..fitting import fit", True),
        ("from ..fitting._shared import Sample", True),
        ("from ._fit import _anything", True),
        ("from .. import _show", True),
        ("from ..fitting._sample import Sample", False),
        ("from ..fitting import _sample", False),
        ("import wearout.fitting._sample", False),
        ("from .._checks import _remedy", False),
        ("from ..planning import Plan", False),
        ("from .._show.common import frame", False),
    ],
)
def test_a_wrong_import_is_caught(line, fine):
    (name,) = imports("repairs._decide", line)
    assert allowed("repairs._decide", name) == fine
