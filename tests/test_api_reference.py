"""Each function of the API reference documents all its parameters and its result, and no other parameter."""

import inspect
import pkgutil
import re

import pytest
from sphinx.ext.napoleon import GoogleDocstring

from tests.manual import DOCS


def functions():
    """By name, those that the page lists, and those among the members of the modules that it lists."""
    page = (DOCS / "api.rst").read_text(encoding="utf-8")
    names = re.findall(r"autofunction:: (\S+)", page)
    for module, members in re.findall(r"automodule:: (\S+)\n +:members:(.*)", page):
        listed = members.replace(",", " ").split() or pkgutil.resolve_name(module).__all__
        names += [f"{module}.{member}" for member in listed]
    return [name for name in names if inspect.isfunction(pkgutil.resolve_name(name))]


@pytest.mark.parametrize("name", functions())
def test_a_function_documents_its_parameters_and_its_result(name):
    function = pkgutil.resolve_name(name)
    fields = str(GoogleDocstring(inspect.getdoc(function)))
    signature = inspect.signature(function)
    documented = re.findall(r"(?m)^:(?:param|keyword) [\\*]*(\w+):", fields)
    assert set(documented) == set(signature.parameters)
    if signature.return_annotation not in (None, "None"):
        assert re.search(r"(?m)^:(returns|Yields):", fields)
