"""The forms by name, and the choice that `auto` makes."""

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
    """The form that `model` names. For "auto" it is the paper's own while that is small."""
    if model not in MODELS:
        raise InputError(f'The model is "{model}"; choose from {", ".join(MODELS)}.')
    if model == ThreeIndex.name or (model == "auto" and ThreeIndex.size(scope.problem) <= SMALL):
        return ThreeIndex(scope)
    return DirectedTwoIndex(scope) if scope.directed else TwoIndex(scope)
