import pytest

from tests.paths import SHARED


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared") and not (SHARED / "data").is_dir():
        pytest.skip("needs the third-party data in ../shared, which may not be redistributed")
