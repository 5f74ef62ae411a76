"""The decoding layer, which every kind of file goes through."""

import pytest

from ctvrp.io.plans.sol import read_sol
from ctvrp.io.text.decoding import decode, read_text
from tests.test_ctvrp.test_io.samples import PLANE, VILLAGES, refusal, save, table, vrp, warning


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_unicode_with_any_line_ends_in_every_kind_of_file(mark, encoding, end):
    def saved(text):
        return (mark + text.replace("\n", end)).encode(encoding)

    assert vrp(saved(PLANE)) == vrp(PLANE)
    assert table(saved(VILLAGES.replace("Old Mill", "रामपुर 村"))).labels[2:] == ("Liège", "रामपुर 村")
    assert read_sol(save(saved("Route #1: 2 1\nRoute #2: 3\n"), "a.sol")).routes == ((2, 1), (3,))


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", "Liège São_João Köln"),
        ("cp1250", "Wrocław Łódź Gdańsk"),
        ("cp1254", "Şanlıurfa Muğla Aydın"),
        ("cp1251", "Москва Новгород Самара Владимир"),
        ("cp1251", "Depot Дина_Демиге"),
        ("cp932", "東京 さいたま 横浜 つくば"),
        ("cp932", "Depot センター"),
    ],
)
def test_a_code_page_is_read_with_a_warning(page, names):
    text = "name,x,y,demand\n" + "".join(f"{name},{k},0,{k}\n" for k, name in enumerate(names.split()))
    with warning("is not UTF-8"):
        problem = table(text.encode(page))
    assert (problem, problem.labels) == (table(text), tuple(names.split()))


def test_one_stray_byte_does_not_garble_the_other_names():
    with warning("line 5: a character is not UTF-8"):
        problem = table(VILLAGES.encode().replace(b"Old Mill", b"Caf\xe9"))
    assert problem.labels[1:] == ("São João", "Liège", "Café")


def test_colours_from_a_terminal_are_dropped():
    assert decode(b"\x1b[1;32mCost 5\x1b[0m\n", "a.sol") == "Cost 5\n"


def test_no_control_character_reaches_a_name_or_a_message():
    assert table(VILLAGES.replace("Old Mill", "A\x1b]0;B\x07")).labels[3] == "A?]0;B?"
    assert '"1?[2J"' in refusal(table, VILLAGES.replace("1300", "1\x1b[2J"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\x1f\x8b\x08", "compressed"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"\xef\xbb\xbfa\nb\xff", "line 2: the text is not valid UTF-8"),
    ],
)
def test_what_is_not_text(data, cause):
    assert cause in refusal(decode, data, "a")


def test_a_missing_file_and_a_folder():
    assert refusal(read_text, "gone.sol") == "gone.sol: there is no such file."
    assert "it is a folder" in refusal(read_text, ".")
