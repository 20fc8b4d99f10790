import numpy as np
import pandas as pd

from tankersim.files import write_csv


def test_floats_are_written_as_pandas_writes_them(tmp_path):
    odd = [0.0, -0.0, np.nan, np.inf, -np.inf, 1e16, 1e15, 1e-4, 1e-5, -3.0, 5e-324]
    values = np.tile([*odd, *np.random.default_rng(1).lognormal(0, 20, 500)], 2)
    frame = pd.DataFrame({"double": values, "single": np.float32(0.1), "gappy": pd.array(values, "Float64")})
    for table in (frame[::-1], frame[["double"]], frame[:0]):
        write_csv(table, tmp_path / "table.csv")
        assert (tmp_path / "table.csv").read_text() == table.to_csv(index=False, lineterminator="\n")


def test_categories_are_written_as_other_texts_are(tmp_path):
    frame = pd.DataFrame({"text": ["=1", "'=1", None, "a"], "count": [1, 2, None, 2]}, dtype=object)
    write_csv(frame, tmp_path / "plain.csv")
    write_csv(frame.astype({"text": "category"}), tmp_path / "categories.csv")
    assert (tmp_path / "categories.csv").read_text() == (tmp_path / "plain.csv").read_text()
