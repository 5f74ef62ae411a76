"""The columns of required customers and of prizes."""

import pytest

from tests.test_ctvrp.test_io.samples import NAMED, beside, refusal, table, typed, warning, workbook


@pytest.mark.parametrize("header", ["required", "Must serve?", "is_mandatory", "Must be served today"])
@pytest.mark.parametrize(
    ("yes", "no"),
    [("yes", "no"), ("TRUE", "FALSE"), ("WAHR", "FALSCH"), ("1.0", "0.0"), ("t", "f"), ("x", ""), ("✔️", "-")],
)
def test_yes_and_no_as_they_are_saved(header, yes, no):
    assert table(beside(header, "|".join([yes, no, yes, no, no, no, yes]))).required == (2, 6)


def test_a_workbooks_true_and_false():
    marks = ["required", False, True, *[False] * 5]
    assert table(workbook([[*row, x] for row, x in zip(typed(NAMED), marks, strict=True)])).required == (1,)


def test_the_flag_adds_to_the_column_and_ignore_sets_it_aside():
    text = beside("required", "||yes||||")
    assert table(text, must_serve="Ashby").required == (1, 2)
    assert table(text, ignore="required").required == ()


def test_a_mark_that_is_neither():
    assert 'row 4, column E: required is "maybe"' in refusal(table, beside("required", "|yes|maybe||||"))


def test_amounts_under_required_are_no_marks():
    with warning('"Required" was ignored'):
        assert table(beside("Required", "0|1|4|2|1|1|1")).required == ()


@pytest.mark.parametrize("header", ["prize", "Penalty (km)", "skip_penalty", "Penalty for not serving"])
def test_prizes(header):
    problem = table(beside(header, "|60|2.5|-||1|0"))
    assert (problem.prizes, problem.serve, problem.required) == ((0, 60, 2.5, 0, 0, 1, 0), "exact", ())


def test_other_headers_by_the_flag():
    text = beside("VIP", "|x|||||", beside("Margin", "0|1|2|3|4|5|6"))
    problem = table(text, columns="required=VIP,prize=Margin")
    assert (problem.required, problem.prizes[-1]) == ((1,), 6)


def test_two_columns_of_prizes_are_a_question():
    text = beside("prize", "0|1|2|3|4|5|6", beside("penalty", "0|1|2|3|4|5|7"))
    assert "choose with --columns prize=HEADER" in refusal(table, text)
