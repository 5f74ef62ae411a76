"""The forms that can be written out whole, by name."""

from ctvrp.errors import InputError
from formulations.model.form import Form
from formulations.model.scope import Scope
from formulations.model.three_index import ThreeIndex
from formulations.model.two_index import DirectedTwoIndex, TwoIndex

MODELS = ("auto", ThreeIndex.name, TwoIndex.name)
"""What `write_form` takes, and so what can be exported."""
ROUTES = "routes"
"""The form that only an engine can write, since its variables depend on a bound and a plan."""
SMALL = 700
"""`auto` takes the three-index form if that has at most this many variables."""


def write_form(scope: Scope, model: str) -> Form:
    return form_named(scope, model)(scope)


def form_named(scope: Scope, model: str) -> type[Form]:
    """The form that `model` names. For "auto" it is the paper's own while that is small."""
    if model not in MODELS:
        raise InputError(f'The model is "{model}"; choose from {", ".join(MODELS)}.')
    if model == ThreeIndex.name or (model == "auto" and ThreeIndex.size(scope.problem) <= SMALL):
        return ThreeIndex
    return DirectedTwoIndex if scope.directed else TwoIndex
