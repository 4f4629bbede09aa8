import pytest
from click.testing import CliRunner

from gateway.cli import main


@pytest.fixture
def run():
    def invoke(path, *options, exit_code=0):
        result = CliRunner().invoke(main, ["import-contracts", *map(str, (path, *options))])
        assert result.exit_code == exit_code, (result.output, result.exception)
        assert not (exit_code and result.stdout)
        return result

    return invoke
