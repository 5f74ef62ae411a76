"""What passes between a worker and its parent: pickled messages, and functions from anywhere."""

import importlib.util
import io
import pickle
import sys
from types import FunctionType
from typing import IO, Any

import cloudpickle

GREETING = b"ctvrp worker\n"
"""The worker's first words. Whatever comes before them was printed while Python started."""

Message = tuple[str, Any]
Parcel = tuple[bytes, dict[str, str]]


def send(stream: IO[bytes], kind: str, value: object = None) -> None:
    stream.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
    stream.flush()


def receive(stream: IO[bytes]) -> Message | None:
    """The next message; None once the other side has gone."""
    try:
        message: Message = pickle.load(stream)
    except (EOFError, OSError, ValueError, pickle.UnpicklingError):
        return None
    return message


def pack(value: object) -> Parcel:
    """Pickle anything, with the files of the modules that it refers to.

    Lambdas and the functions of a script or notebook travel whole. The files are for modules that
    cannot be imported by name, as pytest's test modules sometimes cannot.
    """
    files: dict[str, str] = {}

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, item: object) -> object:
            if isinstance(item, FunctionType | type) and (
                file := getattr(sys.modules.get(item.__module__), "__file__", None)
            ):
                files[item.__module__] = file
            return super().reducer_override(item)

    buffer = io.BytesIO()
    Pickler(buffer).dump(value)
    return buffer.getvalue(), files


def unpack(parcel: Parcel) -> Any:
    data, files = parcel

    class Unpickler(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            try:
                return super().find_class(module, name)
            except ModuleNotFoundError:
                if module not in files:
                    raise
            found: Any = sys.modules.get(module) or _load(module, files[module])
            for part in name.split("."):
                found = getattr(found, part)
            return found

    return Unpickler(io.BytesIO(data)).load()


def _load(name: str, file: str) -> object:
    spec = importlib.util.spec_from_file_location(name, file)
    if spec is None or spec.loader is None:
        raise ModuleNotFoundError(f"No module named {name!r}")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    return module
