import pytest

from tankersim.cargo import CargoSource, load_cargo


@pytest.fixture
def from_text(tmp_path):
    """Loads a cargo from the text of a file, with keys of [cargo]."""

    def load(text, name="cargo.csv", **keys):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return load_cargo(CargoSource(file=path, **keys))

    return load


@pytest.fixture(scope="session")
def measured(shared_data):
    return shared_data / "measured"
