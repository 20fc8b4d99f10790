import pytest

from tankersim.files import kept

CONTENT = bytes(range(256)) * 40


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kept, "user_cache_path", lambda name: tmp_path / name)
    return tmp_path / "tankersim"


def is_made(name="one"):
    calls = []
    assert kept.kept_bytes(name, lambda: calls.append(name) or CONTENT) == CONTENT
    return bool(calls)


def test_each_name_is_made_once(folder):
    assert [is_made(), is_made(), is_made("other")] == [True, False, True]
    assert len(list(folder.iterdir())) == 2


@pytest.mark.parametrize(
    "spoil", [lambda data: b"", lambda data: data[:-9], lambda data: data[:99] + bytes(9) + data[108:]]
)
def test_a_damaged_file_is_made_again(folder, spoil):
    is_made()
    (file,) = folder.iterdir()
    file.write_bytes(spoil(file.read_bytes()))
    assert [is_made(), is_made()] == [True, False]


def test_a_folder_that_cannot_be_made_costs_only_time(folder):
    folder.write_text("A file stands in its place.")
    assert [is_made(), is_made()] == [True, True]
