import math
import random

import openpyxl
import pandas as pd
import pytest

from cosim.data.parsing.sheets import read_sheet
from cosim.data.parsing.tables import Flag, Number, Text, read_table
from cosim.errors import InputError

COLUMNS = [
    Text("name"),
    Text("zone", one_of=["Norr", "Söder"]),
    Number("power_mw", at_least=0),
    Number("limit_mw", default=math.inf),
    Flag("core", default=False),
]
CLEAN = "name,zone,power_mw\nLuleå,Norr,1234.5\nMalmö,Söder,7\n"


@pytest.fixture
def read(tmp_path):
    def read(content, columns=COLUMNS, index="name", notes=None):
        path = tmp_path / "plants.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, columns, index=index, notes=notes)

    return read


def assert_clean(table):
    assert table.reset_index().to_numpy().tolist() == [
        ["Luleå", "Norr", 1234.5, math.inf, False],
        ["Malmö", "Söder", 7.0, math.inf, False],
    ]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"],
)
def test_encodings(read, encoding):
    assert_clean(read(CLEAN.encode(encoding)))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",\n") + ",,,\n  \n",
        CLEAN.replace("ö", "o\u0308"),
        CLEAN.replace(",", ";").replace("1234.5", "1234,5"),
        CLEAN.replace(",", ";").replace("1234.5", "1.234,5"),
        CLEAN.replace(",", ";").replace("1234.5", "1\xa0234,5"),
        CLEAN.replace("1234.5", '"1,234.5"'),
        CLEAN.replace("1234.5", "1'234.5"),
        CLEAN.replace("1234.5", "1.2345E+03"),
        CLEAN.replace("Norr", "NORR"),
        CLEAN.replace("name,zone,power_mw", "Name ,ZONE,Power (MW)"),
        CLEAN.replace("power_mw\n", "power_mw\n,,MW\n"),
        CLEAN.replace("power_mw\n", "power_mw\n,,-\n"),
        CLEAN + "Total,,1241.5\n",
        "Plants, by zone\nExported, 2030\n\n" + CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        'power_mw,remark,zone,name\n1234.5,"a; b,\nc",Norr,Luleå\n7,,Söder,Malmö',
    ],
)
def test_ordinary_spellings(read, text):
    assert_clean(read(text))


def test_a_workbook_mixes_stored_and_typed_numbers(tmp_path):
    workbook = openpyxl.Workbook()
    rows = [
        ["Plants"],
        [],
        ["Name", "Zone", "Power (MW)"],
        [7, "Norr", 1.234],
        ["b", "Norr", "2,5"],
    ]
    for row in rows:
        workbook.active.append(row)
    workbook.save(tmp_path / "plants.xlsx")
    table = read_table(tmp_path / "plants.xlsx", COLUMNS, index="name")
    assert table["power_mw"].to_dict() == {"7": 1.234, "b": 2.5}

    workbook.active["D3"], workbook.active["D4"] = "limit_mw", "=2*C4"
    workbook.save(tmp_path / "plants.xlsx")
    with pytest.raises(InputError, match=r"row 4, column 'limit_mw': '=2\*C4' is not a number"):
        read_table(tmp_path / "plants.xlsx", COLUMNS)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,b\n1.234,1", 1.234),
        ("a;b\n1,234;1", 1.234),
        ("a;b\n1.234;0,5", 1234),
        ("a;b\n1.234;0.5", 1.234),
        ('a,b\n"1,234",0.5', 1234),
        ('a,b\n"1,234","0,5"', 1.234),
        ("a;b\n1.234;1\n1.234.567;0.5", 1234),
        ("a,b\n−1.5,1", -1.5),
    ],
)
def test_other_cells_settle_the_decimal_mark(read, text, expected):
    assert read(text, [Number("a"), Number("b")], None)["a"].iloc[0] == expected


@pytest.mark.parametrize("text", ["a;b\n1.234;1", 'a,b\n"1,234",1', "a\tb\n1,234\t1"])
def test_an_unsettled_decimal_mark_is_refused(read, text):
    with pytest.raises(InputError, match=r"row 2, column 'a'.*decimals or a thousands separator"):
        read(text, [Number("a"), Number("b")], None)


def test_numbers_survive_every_locale(read):
    generator = random.Random(1)
    locales = [
        (",", ".", ","),
        (";", ",", "."),
        (";", ",", "\xa0"),
        ("\t", ",", ""),
        (";", ".", "'"),
    ]
    for separator, decimal, thousands in locales * 6:
        places = generator.choice([1, 2, 3, 4])
        values = [round(generator.uniform(-1, 1) * 10**size, places) for size in range(8)]
        marks = str.maketrans({".": decimal, ",": thousands})
        rows = [f'x{separator}"{f"{value:,.{places}f}".translate(marks)}"' for value in values]
        table = read("\n".join([f"name{separator}a", *rows]), [Text("name"), Number("a")], None)
        assert table["a"].tolist() == values


@pytest.mark.parametrize(
    "cell", ["", "-", "n/e", "NaN", "inf", "1e999", "1_0", "7 MW", "1 2", "5%"]
)
def test_nothing_odd_becomes_a_number(read, cell):
    with pytest.raises(InputError, match="row 3, column 'power_mw'") as error:
        read(CLEAN.replace(",7", f",{cell}"))
    assert len(error.value.problems) == 1


def test_only_a_blank_takes_the_default(read):
    text = "name,zone,power_mw,limit_mw,core\na,Norr,1,,\nb,Norr,1,inf,Yes\nc,Norr,1,5,0\n"
    table = read(text)
    assert table["limit_mw"].tolist() == [math.inf, math.inf, 5]
    assert table["core"].tolist() == [False, True, False]
    with pytest.raises(InputError, match=r"row 4, column 'limit_mw'.*'n/a'"):
        read(text.replace(",5,", ",n/a,"))


def test_every_problem_is_named_by_row_and_column(read):
    with pytest.raises(InputError) as error:
        read("Title\n\nname,zone,power_mw,core\na,Nor,-1,\n\na,Norr,x,perhaps\n")
    assert [problem.split("plants.csv, ")[1] for problem in error.value.problems] == [
        "row 6, column 'power_mw': 'x' is not a number.",
        "row 4, column 'power_mw': -1 must be at least 0.",
        "row 4, column 'zone': 'Nor' is not one of 'Norr', 'Söder'. Did you mean 'Norr'?",
        "row 6, column 'core': 'perhaps' is neither true nor false.",
        "row 6, column 'name': 'a' is also in row 4.",
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("name,zone\na,Norr", "lacks the column 'power_mw'"),
        ("name,zone,power_mw,limit_kw\na,Norr,1,1", "'limit_kw' but not 'limit_mw'"),
        ("name,zone,power_mw,Power MW\na,Norr,1,2", "'power_mw' twice"),
        ("name,zone,power_mw\n,,kW\na,Norr,1", "the unit 'kW'"),
        ("name,zone,power_mw\na,Norr,1,500", "row 2: '500' stands in a column without a name"),
        ("name,zone,power_mw,limit_mw\na,Norr,1,\nb,Norr,1,500,", "row 3 has more cells"),
        ('name,zone,power_mw\n"a,Norr,1\nb,Norr,2', "row 2: a quotation mark is never closed"),
        (CLEAN.encode() + b"G\xe4vle,Norr,1", "line 4: the encoding"),
        ("name,zone,power_mw\nМосква,Norr,1".encode("cp1251"), "line 2: the encoding"),
        (b"\xd0\xcf\x11\xe0 and so on", "Save it as .xlsx"),
        (b"PK\x03\x04 cut short", "cannot be read as an xlsx"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_guessed_code_page_is_reported(read):
    notes = []
    table = read("name,zone,power_mw\nWrocław,Norr,1".encode("cp1250"), notes=notes)
    assert table.index.tolist() == ["Wrocław"]
    assert "read as cp1250" in notes[0]


def test_a_stated_code_page_is_used(tmp_path):
    (tmp_path / "a.csv").write_bytes("name\nМосква".encode("cp1251"))
    assert read_sheet(tmp_path / "a.csv", encoding="cp1251").cells.at[2, 0] == "Москва"


def test_a_cover_sheet_is_passed_over(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["About this file"])
    data = workbook.create_sheet("Data")
    data.append(["name", "zone", "power_mw"])
    data.append(["a", "Norr", 1])
    workbook.save(tmp_path / "plants.xlsx")
    notes = []
    assert read_table(tmp_path / "plants.xlsx", COLUMNS, notes=notes)["name"].tolist() == ["a"]
    assert "only 'Data' was read" in notes[0]


def test_a_firm_called_total_is_kept(read):
    assert read(CLEAN + "Total,Norr,12\n").index[-1] == "Total"


def test_a_category_has_one_spelling(read):
    table = read("carrier\nGAS\ngas\ngas\nwind", [Text("carrier", is_category=True)], None)
    assert table["carrier"].tolist() == ["gas", "gas", "gas", "wind"]


def test_a_header_alone_is_an_empty_table(read):
    table = read("name,zone,power_mw\n")
    pd.testing.assert_series_equal(table.dtypes, read(CLEAN).dtypes)
    assert table.empty
