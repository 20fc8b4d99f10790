"""Tables that are read straight from a library's files, with the library itself to fall back on."""

import pytest

from tankersim.cargo import perrys, unifac


@pytest.mark.parametrize("table", [perrys.vapour_pressures, perrys.densities])
def test_a_table_is_the_same_from_its_file_as_from_chemicals(table, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.delattr(perrys, "_rows")
        from_file = table.__wrapped__()
    monkeypatch.setattr(perrys, "files", lambda package: tmp_path)
    from_chemicals = table.__wrapped__()
    assert list(from_file) == list(from_chemicals)
    for cas, row in from_file.items():
        assert row == pytest.approx(from_chemicals[cas], rel=1e-15, abs=0)


def test_the_interactions_are_the_same_from_their_file_as_from_thermo(monkeypatch, tmp_path):
    from_file = unifac._interactions.__wrapped__()
    monkeypatch.setattr(unifac, "files", lambda package: tmp_path)
    assert from_file == unifac._interactions.__wrapped__()
