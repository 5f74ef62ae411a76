"""Guess the code page of text that is not Unicode. All of them agree on digits and separators."""

import re

_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHER = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SIGN_IN_WORD = re.compile(
    r"[A-Za-z][^\w\0-\x7f\xa0’´–—°·]+[A-Za-z]|[a-z][À-ÖØ-ÞŠŒŽŸ]|[¹³¼½¾ƒ£¥¯ˆ][a-z]|[a-z][¹³]"
)
_KANA = re.compile("[\u3041-\u30fc]{3}")
# In each double-byte page, the lead bytes of the everyday characters end here.
_LAST_COMMON_LEAD = {"cp932": 0x98, "gbk": 0xD7, "cp949": 0xC8, "cp950": 0xC6}
_RARE_IN_THE_WEST = re.compile("[ðýþÐÝÞ]")


def guess_code_page(data: bytes) -> str | None:
    """The likeliest code page that decodes all of `data`.

    A list of names is too little for statistics to tell the Latin pages apart, so those are tried
    from the commonest on. Other scripts are left to charset-normalizer, which sees only the words.

    >>> guess_code_page("Liège;São João".encode("cp1252")), guess_code_page("Wrocław".encode("cp1250"))
    ('cp1252', 'cp1250')
    """
    if _decodes(data, "cp932") and _KANA.search(data[: 2**20].decode("cp932", "ignore")):
        return "cp932"  # Half the bytes of kana are ASCII, so they would pass for accented words.
    words = [word for word in _WORD.findall(data[: 2**20]) if not word.isascii()]
    sample = b" ".join(words)
    latin = [page for page in _LATIN if _decodes(data, page)]
    foreign = sum(len(run) for run in re.findall(rb"[\x80-\xff]{3,}", sample))
    if 4 * foreign > len(sample):
        from charset_normalizer import from_bytes

        pages = [page for page in _OTHER if _decodes(data, page) and not _mostly_rare(data, page)]
        best = from_bytes(sample, cp_isolation=pages, threshold=0.5).best() if pages else None
        if best is not None and _decodes(data, best.encoding):
            return best.encoding
    return min(latin, key=lambda page: _oddness(sample.decode(page)), default=None)


def _mostly_rare(data: bytes, page: str) -> bool:
    """Whether a double-byte page gives many rare characters, as it does from pairs of Cyrillic letters."""
    if page not in _LAST_COMMON_LEAD:
        return False
    text = data[: 2**20].decode(page, "ignore")
    leads = [char.encode(page, "replace")[0] for char in set(text) if not char.isascii()]
    return 2 * sum(lead > _LAST_COMMON_LEAD[page] for lead in leads) > len(leads)


def _oddness(words: str) -> int:
    return 2 * len(_SIGN_IN_WORD.findall(words)) + len(_RARE_IN_THE_WEST.findall(words))


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True
