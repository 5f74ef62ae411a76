"""Planting a fault in the source of one function, for the length of a test."""

import inspect
import textwrap

from numba.core.dispatcher import Dispatcher

from formulations.routes.kernels import extension, labelling, listing

KERNELS = (extension, labelling, listing)
"""Each imports only from those before it."""


def interpret_kernels(monkeypatch):
    """Run the kernels as plain Python, so that a fault needs no compiling, and each index is checked."""
    for module in KERNELS:
        for name, value in list(vars(module).items()):
            if isinstance(value, Dispatcher):
                monkeypatch.setattr(module, name, value.py_func)
        monkeypatch.setattr(module, "kernel", lambda function: function)
        monkeypatch.setattr(module, "helper", lambda function: function)
    for module in (extension, labelling):
        monkeypatch.setattr(module, "trailing_zeros", lambda bits: int(bits & -bits).bit_length() - 1)


def plant_in_kernels(monkeypatch, name, sound, faulty):
    """Plant a fault in an interpreted kernel, in its own module and in those that import it."""
    home, *importers = (module for module in KERNELS if name in vars(module))
    plant(monkeypatch, home, name, sound, faulty)
    for module in importers:
        monkeypatch.setattr(module, name, getattr(home, name))


def plant(monkeypatch, owner, name, sound, faulty):
    """Replace the text `sound` in a function of a module or class."""
    function = vars(owner)[name]
    function = getattr(function, "fget", function)
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(sound) == 1, f"{name} no longer says {sound} once"
    defined = {}
    exec(source.replace(sound, faulty), function.__globals__, defined)
    monkeypatch.setattr(owner, name, defined[name])
