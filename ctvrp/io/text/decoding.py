"""The one decoding layer: from a file, however it was saved, to text with plain line ends."""

import codecs
import os
import re
import unicodedata

from ctvrp.errors import InputError
from ctvrp.io.text.code_pages import guess_code_page
from ctvrp.io.text.limits import MAX_FILE_BYTES
from ctvrp.io.text.messages import printable, quoted, warn

FilePath = str | os.PathLike[str]

_MARKS = (  # UTF-32 comes first, because its mark begins like that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive; save it as text",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"\xfd7zXZ": "compressed; unpack it first",
    b"%PDF-": "a PDF document; save its figures as text",
    b"{\\rtf": "rich text; save it as plain text",
}
_LINE_END = re.compile("\r\r?\n|[\r\x85\u2028\u2029]")
_COLOUR = re.compile("\x1b\\[[0-9;]*m")
_STRAY = re.compile("[\udc80-\udcff]")
_INVISIBLE = "\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff"


def read_text(path: FilePath) -> str:
    """The text of a file, with every line ending in a line feed. See `decode`."""
    return decode(read_bytes(path), printable(path))


def read_bytes(path: FilePath, most_bytes: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file or pipe, within the size limit."""
    source = printable(path)
    try:
        with open(os.path.expanduser(path), "rb") as file:
            size = os.fstat(file.fileno()).st_size
            chunks = []
            total = 0
            while max(size, total) <= most_bytes and (chunk := file.read(2**20)):
                chunks.append(chunk)
                total += len(chunk)
    except FileNotFoundError:
        raise InputError(f"{source}: there is no such file.") from None
    except (OSError, ValueError) as error:
        cause = "it is a folder" if os.path.isdir(path) else getattr(error, "strerror", None) or error
        raise InputError(f"{source}: the file cannot be read ({cause}).") from None
    if max(size, total) > most_bytes:
        raise InputError(f"{source}: the file is beyond the size limit of {most_bytes // 2**20} MB.")
    return b"".join(chunks)


def decode(data: bytes, source: str) -> str:
    r"""Decode UTF-8, UTF-16 or UTF-32, with or without a mark, or else a code page, with a warning.

    >>> decode("Gent\r\nLiège\r".encode("utf-16"), "towns.txt")
    'Gent\nLiège\n'
    """
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"{source}: the file is {kind}.")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            line = data[: error.start].decode(marked, "replace").count("\n") + 1
            raise InputError(
                f"{source}, line {line}: the text is not valid {marked.upper()}; save it again as UTF-8."
            ) from None
        text = _decode_mostly_utf8(data, source) or _decode_code_page(data, source)
    text = text.rstrip("\x1a\0").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(f"{source}: the file is not text; save it as UTF-8 text or as xlsx.")
    text = _COLOUR.sub("", text) if "\x1b" in text else text
    return text if text.isascii() and "\r" not in text else _LINE_END.sub("\n", text)


def tidy(text: str) -> str:
    """A cell or line with single, plain spaces, none at its ends, and one spelling of each accent."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(dict.fromkeys(map(ord, _INVISIBLE)))
    return " ".join(text.split())


def fold(name: str) -> str:
    """A name as it is compared: whatever its letter case, letter width and spacing."""
    if name.isascii():
        return " ".join(name.lower().split())
    name = unicodedata.normalize("NFKC", tidy(name))
    return name.upper().casefold().replace("i\u0307", "i")  # Also for the Turkish i's.


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark shows by the zero bytes beside its digits and separators."""
    head = data[:4096].rstrip(b"\0")
    if len(head) > 8 and not any(head[2::4]) and any(head[0::4]) and not any(head[3::4]):
        return "utf-32-le"
    if len(head) > 8 and not any(head[1::4]) and any(head[3::4]) and not any(head[0::4]):
        return "utf-32-be"
    even = head[0::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > max(len(head) // 10, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_mostly_utf8(data: bytes, source: str) -> str | None:
    """UTF-8 with a few bytes from elsewhere. A code page would garble all its other accents."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(text) - len(data.decode("utf-8", "ignore"))
    if 2 * strays > len(text) - len(data.decode("ascii", "ignore")):
        return None
    line = data.count(b"\n", 0, len(_STRAY.split(text, maxsplit=1)[0].encode())) + 1
    warn(f"{source}, line {line}: a character is not UTF-8 like the rest, and was read as cp1252.")
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _decode_code_page(data: bytes, source: str) -> str:
    page = None if b"\0" in data.rstrip(b"\0") else guess_code_page(data)
    if page is None:
        raise InputError(f"{source}: the file is not text in a known encoding; save it as UTF-8 or as xlsx.")
    text = data.decode(page)
    word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text[: 2**20])
    example = f", which gives {quoted(word[0])}" if word else ""
    warn(f"{source} is not UTF-8 and was read as {page}{example}; if names look wrong, save it as UTF-8.")
    return text
