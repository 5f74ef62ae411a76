"""The forms by name, and the choice that `auto` makes."""

from ctvrp.errors import InputError
from ctvrp.problem import Problem
from formulations.model.form import Form
from formulations.model.three_index import ThreeIndex
from formulations.model.two_index import TwoIndex

MODELS = ("auto", ThreeIndex.name, TwoIndex.name)
SMALL = 700
"""`auto` takes the three-index form if that has at most this many variables."""


def write_form(problem: Problem, model: str) -> Form:
    """The form that `model` names. For "auto" it is the paper's own while that is small."""
    if model not in MODELS:
        raise InputError(f'The model is "{model}"; choose from {", ".join(MODELS)}.')
    if model == ThreeIndex.name or (model == "auto" and ThreeIndex.size(problem) <= SMALL):
        return ThreeIndex(problem)
    return TwoIndex(problem)
