import pytest


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.csv"


@pytest.fixture
def file(tmp_path):
    return tmp_path / "in.csv"
