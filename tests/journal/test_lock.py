"""One gateway to a data folder, whatever happens to its `lock` file."""

import fcntl

import pytest

from gateway.journal.lock import lock, try_lock


@pytest.mark.parametrize("is_replaced", [False, True])
def test_the_folder_stays_locked_without_its_lock_file(tmp_path, is_replaced):
    with lock(tmp_path):
        (tmp_path / "lock").unlink()
        if is_replaced:
            (tmp_path / "lock").touch()
        assert try_lock(tmp_path) is None
    lock(tmp_path).close()


def test_a_release_that_locks_only_the_file_excludes_and_is_excluded(tmp_path):
    with (tmp_path / "lock").open("ab") as earlier:
        with lock(tmp_path), pytest.raises(BlockingIOError):
            fcntl.flock(earlier, fcntl.LOCK_EX | fcntl.LOCK_NB)
        fcntl.flock(earlier, fcntl.LOCK_EX | fcntl.LOCK_NB)
        assert try_lock(tmp_path) is None
    lock(tmp_path).close()
