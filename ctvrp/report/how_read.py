"""The table "how it was read", for the terminal, for JSON and as sentences."""

from collections.abc import Iterable, Sequence

from ctvrp.provenance import Basis, Provenance, Reading
from ctvrp.report.display import format_table, plain

TITLE = "How it was read"
HEADER = ("Field", "Basis", "Unit", "Source")

_NO_FIELD = "(not used)"


def how_read_rows(readings: Iterable[Reading]) -> list[tuple[str, str, str, str]]:
    """The cells under `HEADER`: first the fields, and last what was not understood."""
    return [
        (reading.field or _NO_FIELD, str(reading.basis), reading.unit, reading.source)
        for reading in _in_order(readings)
    ]


def how_read_text(provenance: Provenance, plan: Sequence[Reading] = (), notes: Sequence[str] = ()) -> str:
    """The table, with the readings and `notes` of a `plan` too. The instance's file is named once."""
    path = provenance.path
    rows = [
        (*cells, source.removeprefix(f"{path}, "))
        for *cells, source in how_read_rows([*provenance.readings, *plan])
    ]
    lines = [*format_table(HEADER, rows).splitlines(), *map(plain, (*provenance.notes, *notes))]
    title = TITLE if path is None else f"{TITLE} ({plain(path)})"
    return "\n  ".join([f"{title}:", *lines])


def how_read_document(readings: Iterable[Reading]) -> list[dict[str, str | None]]:
    """The table as JSON data, which goes under the key `how_read`."""
    return [
        {
            "field": reading.field or None,
            "source": reading.source,
            "unit": reading.unit or None,
            "basis": str(reading.basis),
        }
        for reading in _in_order(readings)
    ]


def how_read_sentences(provenance: Provenance) -> tuple[str, ...]:
    """A sentence for each row, and then the notes."""
    return (*map(_sentence, _in_order(provenance.readings)), *provenance.notes)


def _sentence(reading: Reading) -> str:
    if not reading.field:
        return f"Ignored {reading.source} ({reading.basis})."
    unit = f", in {reading.unit}" if reading.unit else ""
    guessed = " (guessed)" if reading.basis is Basis.GUESSED else ""
    return f"{reading.field.capitalize()}: {reading.source}{unit}{guessed}."


def _in_order(readings: Iterable[Reading]) -> list[Reading]:
    ranks = {Basis.SET_ASIDE: 1, Basis.HARMLESS: 2, Basis.LEFT: 3}
    return sorted(readings, key=lambda reading: ranks.get(reading.basis, 0))
