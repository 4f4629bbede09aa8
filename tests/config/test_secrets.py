import pytest

from gateway.config.secrets import read_secret
from gateway.loading import load_setup
from tests.support.config_files import assert_problems, problems, write_config


def test_sources(tmp_path, monkeypatch):
    monkeypatch.setenv("SECRET", "from env")
    (tmp_path / "secret").write_bytes(b"\xef\xbb\xbffrom file\r\n")
    assert read_secret("SECRET", None) == "from env"
    assert read_secret(None, tmp_path / "secret") == "from file"
    assert read_secret(None, None) is None


@pytest.mark.parametrize(("value", "cause"), [("", "is empty"), ("hunter\x012", "control")])
def test_an_unusable_secret_is_not_shown(monkeypatch, value, cause):
    monkeypatch.setenv("SECRET", value)
    (problem,) = problems(read_secret, "SECRET", None)
    assert cause in problem
    assert "hunter" not in problem


def test_secrets_and_tls_files_are_tried_at_load_time(tmp_path, monkeypatch):
    monkeypatch.delenv("SECRET", raising=False)
    path = write_config(
        tmp_path,
        venue='tls = { ca = "absent.pem" }',
        client='password_env = "SECRET"',
        tables='[acceptor.tls]\ncertificate = "gateway.toml"\nkey = "gateway.toml"',
    )
    assert_problems(
        problems(load_setup, path),
        "client[1]: the environment variable 'SECRET' is not set",
        "are not a PEM certificate and its unencrypted key",
        "absent.pem: cannot be read",
    )
