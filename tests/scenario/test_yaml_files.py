import pytest
import yaml

from cosim.errors import InputError
from cosim.yaml_files import parse_yaml, read_yaml, write_yaml


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "a.yaml").write_bytes("name: Luleå\r\nsize: 2\r\n".encode(encoding))
    assert read_yaml(tmp_path / "a.yaml") == {"name": "Luleå", "size": 2}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000.0),
        ("-2.5E-1", -0.25),
        ("1_000", 1000),
        ("NO", "NO"),
        ("010", "010"),
        ("1:30", "1:30"),
        ("2030-13-01", "2030-13-01"),
        ("false", False),
        ("", None),
        ("1\t# remark", 1),
        ("[&x {b: 1}, {<<: *x, b: 2}]", [{"b": 1}, {"b": 2}]),
    ],
)
def test_values_mean_what_they_look_like(text, value):
    for space in " \t\xa0":
        parsed = parse_yaml(f"a:{space}{text}", "a.yaml")["a"]
        assert (parsed, type(parsed)) == (value, type(value))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a:\n  b: 1\n  b: 2", "line 3.*'b' is given twice"),
        ("<<: {a: 1}\nb: 1\nb\xa0: 2", "line 3.*'b' is given twice"),
        ("a:\n\tb: 1", "line 2.*no tabs"),
        ("a: b: c", "line 1.*quotes"),
        ("a: [1\nb: 2", "line 2.*from line 1"),
        ('a: "C:\\Users"', "single quotes"),
        ("a: !!python/object/apply:os.getcwd []", "tags"),
        ("a: !!int x", "not valid YAML"),
        ("a: &a [*a]", "refers to itself"),
        ("a: \x00", "line 1: remove the control character"),
        ("[" * 1000, "not valid YAML"),
        ("# nothing", "is empty"),
        ("- a", "keys and values"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(tmp_path, text, message):
    (tmp_path / "a.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_yaml(tmp_path / "a.yaml")


def test_what_is_written_reads_back_in_either_version(tmp_path):
    values = {"z": "NO", "a": "1e3", "b": "010", "c": 1e-5, "d": "2030-01-01", "e": ["Växjö: x"]}
    write_yaml(values, tmp_path / "a.yaml")
    assert list(read_yaml(tmp_path / "a.yaml").items()) == list(values.items())
    assert yaml.safe_load((tmp_path / "a.yaml").read_text(encoding="utf-8")) == values


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"Cannot read .*a\.yaml"):
        read_yaml(tmp_path / "a.yaml")
