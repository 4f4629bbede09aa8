import pytest

from gateway.journal.files import Kind, list_files


@pytest.fixture
def files():
    """Lists the files of one kind in a rig's journal."""

    def of_kind(rig, kind=Kind.SEGMENT):
        return [file for file in list_files(rig.engine.journal.folder) if file.kind is kind]

    return of_kind
