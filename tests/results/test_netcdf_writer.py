import pytest
import xarray as xr

from tankersim import load_case, save_result, simulate
from tankersim.results import storage


@pytest.mark.parametrize("case", ["montreal_barge_msb", "montreal_to_levis"])
def test_a_result_is_stored_as_xarray_would_store_it(case, tmp_path, monkeypatch):
    result = simulate(load_case(case, {"solver.grid": "column"}))
    with monkeypatch.context() as patch:
        patch.delattr(xr.Dataset, "to_netcdf")
        save_result(result, tmp_path / "ours", plots=False)
    monkeypatch.delattr(storage._Postponed, "add")  # as if xarray's writers had changed
    save_result(result, tmp_path / "xarrays", plots=False)
    files = (tmp_path / folder / "result.nc" for folder in ("ours", "xarrays"))
    xr.testing.assert_identical(*(xr.load_dataset(file, decode_cf=False) for file in files))
