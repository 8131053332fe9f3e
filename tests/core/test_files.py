import pytest

from s5hazard import InputError
from s5hazard.core.files import atomic_file


def test_an_interrupted_write_keeps_the_old_file(tmp_path):
    target = tmp_path / "result.txt"
    target.write_text("old")

    def interrupted():
        with atomic_file(target) as path:
            path.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_file_in_the_way_is_named(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="taken: cannot write"), atomic_file(tmp_path / "taken/x"):
        pass
