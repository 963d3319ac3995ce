import os

import pytest

from tests.paths import SHARED

# No test may depend on an earlier one's market, or fill the user's cache folder.
os.environ["COSIM_CACHE_MB"] = "0"


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared") and not (SHARED / "data").is_dir():
        pytest.skip("needs the third-party data in ../shared, which may not be redistributed")
