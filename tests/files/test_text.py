import subprocess
import sys

import pytest

from tankersim import InputError
from tankersim.files import read_text, read_toml

CLEAN = 'name = "Montréal"\nfill = 0.9\non = true\n'


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("cp1252"),
        "name\xa0= “Montréal”\nfill = 0,9 # of the tank\non = TRUE\n".encode(),
    ],
)
def test_a_saved_case_reads_like_the_clean_one(tmp_path, content):
    (tmp_path / "case.toml").write_bytes(content)
    assert read_toml(tmp_path / "case.toml") == {"name": "Montréal", "fill": 0.9, "on": True}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r'"data\new.csv"', r"data\new.csv"),
        (r'"C:\Users\me\w.epw"', r"C:\Users\me\w.epw"),
        (r'"data\\new.csv"', r"data\new.csv"),
        (r"'data\new.csv'", r"data\new.csv"),
        (r'"Montr\u00e9al.csv"', "Montréal.csv"),
        (r'"two\nlines"', "two\nlines"),
    ],
)
def test_backslashes_in_paths_are_not_escapes(tmp_path, typed, meant):
    (tmp_path / "case.toml").write_text(f"file = {typed}\n")
    assert read_toml(tmp_path / "case.toml") == {"file": meant}


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("volume = 1,234", "decimal point"),
        ("preset = panamax", "quotation marks"),
        ("height = 20 m", "unit belongs in the key"),
        ("days = 8", "given twice"),
    ],
)
def test_bad_toml_names_its_line_and_the_fix(tmp_path, line, advice):
    (tmp_path / "case.toml").write_text(f"days = 7\n{line}\n")
    with pytest.raises(InputError, match=f"line 2.*{line}.*{advice}"):
        read_toml(tmp_path / "case.toml")


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: there is no such file"):
        read_text(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="it is a folder"):
        read_text(tmp_path)


def test_importing_the_readers_leaves_pandas_alone():
    code = "import sys, tankersim.files; print({'pandas', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
