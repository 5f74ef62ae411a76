"""Planting a fault in the source of one function, for the length of a test."""

import inspect
import textwrap

from numba.core.dispatcher import Dispatcher

from formulations.routes import kernels


def interpret_kernels(monkeypatch):
    """Run the kernels as plain Python, so that a fault needs no compiling, and each index is checked."""
    for name, value in list(vars(kernels).items()):
        if isinstance(value, Dispatcher):
            monkeypatch.setattr(kernels, name, value.py_func)
    monkeypatch.setattr(kernels, "trailing_zeros", lambda bits: int(bits & -bits).bit_length() - 1)
    monkeypatch.setattr(kernels, "kernel", lambda function: function)
    monkeypatch.setattr(kernels, "helper", lambda function: function)


def plant(monkeypatch, owner, name, sound, faulty):
    """Replace the text `sound` in a function of a module or class."""
    function = vars(owner)[name]
    function = getattr(function, "fget", function)
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(sound) == 1, f"{name} no longer says {sound} once"
    defined = {}
    exec(source.replace(sound, faulty), function.__globals__, defined)
    monkeypatch.setattr(owner, name, defined[name])
