"""Data that has two readings is refused with its line and the way out, and never misread."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from support.published import command as run

import certquad
from certquad import InputError
from certquad.moments.resolve import resolve_weight

CASES = Path(__file__).parents[1] / "cases" / "inputs"


@pytest.fixture
def file(tmp_path):
    def write(content):
        (tmp_path / "data").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "data"

    return write


def mean(samples, **options):
    weight = resolve_weight(samples=samples, **options)
    return Fraction(str(weight.exact_moments(2)[1])) + weight.centre


@pytest.mark.parametrize(
    ("option", "name", "more", "status", "words"),
    [
        ("recurrence", "rec_empty_beta", "--exact-moments --add 3", 2, "line 2: column 'beta' is"),
        ("samples", "samples_thousands", "--add 1", 2, "line 2: the comma in '1,250'"),
        ("samples", "samples_year", "--add 1", 2, "--column NAME"),
        ("samples", "samples_year", "--column rainfall --add 1 --digits 5", 0, "173.42"),
        ("samples", "samples_total", "--add 2", 2, "line 8: this row seems to be a total"),
        ("samples", "samples_div0_first", "--add 2", 2, "line 2: '#DIV/0!'"),
        ("samples", "samples_gbk", "--add 2", 0, "the weights are column 'count'"),
    ],
)
def test_spreadsheets_as_people_save_them(option, name, more, status, words):
    result = run("generate", f"--{option}", CASES / f"{name}.csv", *more.split())
    assert result.exit_code == status and words in " ".join(result.output.split())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("value,weight\n1,\n2,\n7,\n", "column 'weight' is blank"),
        ("value;weight\n;1\n;2\n;1\n", "column 'value' is blank"),
        ("year,rainfall\n2001,\n2002,\n", "column 'rainfall' is blank"),
        ("year,rainfall\n2001\n2002\n", "line 2: '2001' has 1 column, not 2"),
        ("x w\n1\n2\n7\n", "line 2: '1' has 1 column, not 2"),
        ('value\n1.5\n""\n2.5\n', "line 3: a cell is blank"),
        ("1,5\n2,5\n3,75\n4,25\n", "the comma may mark decimals"),
        ("-12,5\r\n1034,25\r\n7,1\r\n", "the comma may mark decimals"),
        ("1.250,5\n2.750,25\n", "the comma may mark decimals"),
        ("1 250,5\n980,5\n", "the comma may mark decimals"),
        ("Weight,kg\n2,5\n3,5\n4,1\n", "the comma may mark decimals"),
        ("Weight, kg\n1,5\n2,5\n7,25\n", "the comma may mark decimals"),
        ("1,250\n980\n1,410\n", "decimals or thousands"),
        ("1,250\n1,410\n3,500\n", "decimals or thousands"),
        ('value\n"1,250"\n980\n', "decimals or thousands"),
        ("site;value\nnorth;1,250\nsouth;980\n", "decimals or thousands"),
        ("site;value\nnorth;1.250\nsouth;980\n", "decimals or thousands"),
        ("site\tvalue\nthe far north\t1,250\nthe deep south\t980\n", "decimals or thousands"),
        ("value\n#WERT!\n1.5\n2.5\n", "line 2: '#WERT!'"),
        ("value\n1.5\n#¡VALOR!\n2.5\n", "line 3"),
        ("value\n1.5\n#NV\n2.5\n", "line 3"),
        ("Err:502\n1.5\n2.5\n", "line 1"),
        ("rainfall\nmissing\n1.5\n2.5\n", "line 2"),
        ("value\nbroken\n1.5\n2.5\n", "line 2: 'broken'"),
        ("site,value\nnorth,broken\nsouth,1.5\neast,2.5\n", "line 2: 'broken'"),
        ("site,value\nnorth,\nsouth,1.5\neast,2.5\n", "line 2: a cell is blank"),
        ("site,value,count\nnorth,12\nsouth,1.5,1\neast,2.5,2\n", "line 2: a cell is blank"),
        ("site,value\nnorth,1,5\nsouth,1.5\neast,2.5\n", "line 2.* 3 columns, not 2"),
        ("site,value\na,1\nb,2\nSubtotal,3\nc,4\n", "line 4: this row seems to be a total"),
        ("site,value\nGrand Total,7\na,1\nb,2\nc,4\n", "line 2: this row seems"),
        ("ort;wert\na;1\nb;2\nSumme:;3\n", "line 4: this row seems"),
        ("site,value\na,1\nb,2\nAverage,1.5\n", "line 4: this row seems"),
        ("site,value\na,1\nb,2\nc,4\n,7\n", "line 5: this row seems"),
        ("value\n12.5\n7.25\n3\n22.75\n", "line 5: this row seems"),
        ("x,y\n1,2\n3,4\n", "--column NAME"),
        ("value,size\n1,2\n3,4\n", "--column NAME"),
        ("hits,value\n5,2\n3,4\n", "--column NAME"),
        (",count\n1,5\n2,3\n3,4\n", "values or row names"),
        ('{"samples": [1, 2, 7, 9], "weights": [1, 2]}', "a cell is blank"),
    ],
)
def test_samples_that_have_two_readings(file, text, words):
    with pytest.raises(InputError, match=words.replace("--column NAME", "column=NAME")):
        resolve_weight(samples=file(text))


@pytest.mark.parametrize(
    "content",
    [
        "value\n1,5\n2,5\n3,75\n4,25\n",
        "value,weight\n1,1\n2,2\n7,1\n",
        "value, count\n1,1\n2,2\n7,1\n",
        "1, 1\n2, 2\n7, 1\n",
        "k,p\n1,0.25\n2,0.5\n7,0.25\n",
        ",count\n1,1\n2,2\n7,1\n",
        "id,weight\n1,1\n2,2\n3,2\n4,7\n",
        "size,Sample weight\n1,1\n2,2\n7,1\n",
        "value,notes\n1,\n2,\n2,\n7,\n",
        "height\n(cm)\n1\n2\n2\n7\n",
        "plot,value\nplot #1,1\nplot #2,2\nwow !,2\n± (5),7\n",
        "date,value\n2020-01-01,1\n2020-01-02,2\n2020-01-03,2\n2020-01-04,7\n",
        "date;value\n01.02.2020;1,0\n02.02.2020;2\n03.02.2020;2\n04.02.2020;7\n",
        'note,value\n"two\nlines",1\n"a ""b""\r\n5,5",2\nc,2\n"d",7\n',
        "name,value\nlot 12,1\nlot 13,2\nlot 14,2\nlot 15,7\n",
        "season,value\nSummer,1\nWinter,2\nSpring,2\nFall,7\n",
        b"site,value\n\x81\x8d\xb1,1\n\x90\x9d,2\n\xff\xfe,2\n\x85,7\n",
    ],
)
def test_samples_that_have_one(file, content):
    assert mean(file(content)) == 3


def test_columns_are_chosen_by_heading_or_position(file):
    path = file("year,Rain (mm),days\n2001,1,1\n2002,2,2\n2004,7,1\n")
    assert mean(path, column="Rain (mm)") == mean(path, column="rain") == Fraction(10, 3)
    assert mean(path, column=2, weight_column="days") == 3
    assert mean({"a": [1, 2, 7], "b": [1, 2, 1]}, weight_column="b") == 3
    assert (
        "not used: column 'year', column 'days'" in resolve_weight(samples=path, column=2).notes[1]
    )
    for options, words in (
        ({"column": "snow"}, "one of 'year', 'Rain .mm.', 'days'"),
        ({"column": 2, "weight_column": 2}, "both name"),
    ):
        with pytest.raises(InputError, match=words):
            mean(path, **options)
    with pytest.raises(InputError, match="samples="):
        resolve_weight("legendre", column="x")


def test_naming_the_weights_settles_what_a_comma_means(file):
    assert mean(file("1,1\n2,2\n7,1\n"), weight_column=2) == 3
    with pytest.raises(InputError, match="the comma may mark decimals"):
        mean(file("1,5\n2,5\n"), column=1)


def test_a_column_of_moments_is_chosen(file):
    path = file("k,uniform,log\n1,1/2,1/4\n0,1,1\n")
    rule = certquad.generate(moments=path, column="log", support="0,1", add=1)
    assert Fraction(1, 4) in rule[0].nodes[0]


def test_rows_that_are_commented_out_are_counted(file):
    weight = resolve_weight(samples=file("plot,value\na,1\n#2,5\nb,2\n"))
    assert "1 comment line" in weight.notes[-1]
    assert "1 blank line" in resolve_weight(samples=file("x\n\n1\n2\n3\n")).notes[-1]


@pytest.mark.parametrize(
    ("option", "text", "words"),
    [
        ("moments", "k,moment\n0,\n1,\n", "column 'moment' is blank"),
        ("moments", "k,moment,radius\n0,1,\n1,0.5,\n", "column 'radius' is blank"),
        ("moments", "1\n1/2\n\n1/4\n1/5\n", "line 3: a blank line may be a missing moment"),
        ("moments", "moment\n#REF!\n1/2\n1/3\n", "line 2"),
        ("recurrence", "k alpha beta\n0 1.5\n1 3.5\n", "line 2.* 2 columns, not 3"),
        ("recurrence", "# k alpha beta\n0 1.5\n1 3.5\n", "line 2.* 2 columns, not 3"),
        ("recurrence", "k,alpha,beta\n0,,1\n1,,2\n", "column 'alpha' is blank"),
        ("recurrence", "0,1.5,\n1,3.5,\n2,5.5,\n", "counts like the order k"),
        ("recurrence", "k,alpha\n0,1.5\n1,3.5\n", "two columns alpha and beta"),
    ],
)
def test_moments_and_recurrences_with_a_hole(file, option, text, words):
    with pytest.raises(InputError, match=words):
        certquad.generate(add=1, support="-inf,inf", **{option: file(text)})


def test_an_array_of_two_rows():
    with pytest.warns(UserWarning, match=r"tuple \(alphas, betas\)"):
        rule = certquad.generate(recurrence=np.array([[1, 3], [1, 1]]), add=1)
    assert 3 in rule[0].weights[0]
    laguerre = certquad.generate(recurrence=np.array([[1, 3, 5], [1, 1, 4]]), add=3)
    assert laguerre[0].to_strings() == certquad.generate("laguerre", add=3)[0].to_strings()


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Survey"],
        [],
        ["site", "value", "count"],
        ["a; b", 1, 1],
        ["c", 2.0, 2],
        ["d", "7", 1],
    ):
        book.active.append(row)
    book.save(tmp_path / "data.xlsx")
    assert mean(tmp_path / "data.xlsx") == 3
    book.active.append(["e", "=B4+B5", 1])
    book.save(tmp_path / "data.xlsx")
    with pytest.raises(InputError, match="sheet 'Sheet', row 7: '#N/A'"):
        mean(tmp_path / "data.xlsx")
