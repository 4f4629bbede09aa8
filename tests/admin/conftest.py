from contextlib import ExitStack

import pytest

from tests.support.desk import open_floor


@pytest.fixture
def make_floor(tmp_path):
    with ExitStack() as stack:
        yield lambda tables="", **parts: stack.enter_context(open_floor(tmp_path, tables, **parts))
