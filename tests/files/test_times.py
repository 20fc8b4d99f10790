from datetime import datetime, timedelta

import pytest

from tankersim import InputError
from tankersim.files import read_table


@pytest.fixture
def times(tmp_path):
    def read(*cells, **options):
        path = tmp_path / "times.csv"
        path.write_text("time;hour\n" + "".join(f"{cell};14\n" for cell in cells), encoding="utf-8")
        return read_table(path, header=["time"]).times("time", **options)

    return read


@pytest.mark.parametrize(
    "cell",
    [
        "2024-08-31 14:30",
        "2024-08-31T14:30:00.000",
        "2024/8/31 14:30:00",
        "31/08/2024 14:30",
        "8/31/24 2:30 PM",
        "31.08.2024 14.30",
        "31-Aug-2024 14:30",
        "31AUG2024 14:30",
        "Saturday, August 31st, 2024 at 2:30 p.m.",
        "31 août 2024 14 h 30",
        "2024年8月31日 14:30",
        "20240831:1430",
        "20240831T143000",
        "202408311430",
        "45535,604167",
        "2024-08-31 14:30 LST",
    ],
)
def test_spellings_of_one_time(times, cell):
    assert list(times(cell)) == [datetime(2024, 8, 31, 14, 30)]


@pytest.mark.parametrize(
    "cell", ["2024-07-01", "2024-06-30 24:00", "7/1/2024 12:00 AM", "Jul 2024", "2024-07"]
)
def test_spellings_of_midnight(times, cell):
    assert list(times(cell, day_first=False)) == [datetime(2024, 7, 1)]


def test_one_plain_date_settles_the_order(times):
    assert times("01/07/2024", "13/07/2024")[0] == datetime(2024, 7, 1)
    assert times("01/07/2024", "01/13/2024")[0] == datetime(2024, 1, 7)
    assert times("01/07/2024", day_first=True)[0] == times("01.07.2024")[0] == datetime(2024, 7, 1)


def test_the_hour_can_have_its_own_column(times):
    assert (
        times("2024-07-01", clock="hour")[0]
        == times("Jul 1 2024", clock="hour")[0]
        == datetime(2024, 7, 1, 14)
    )


@pytest.mark.parametrize(
    "cells",
    [
        ("2024-03-10 01:00 EST", "2024-03-10 03:00 EDT"),
        ("2024-03-10T01:00-05:00", "2024-03-10T03:00:00-0400"),
    ],
)
def test_daylight_saving_comes_back_as_standard_time(times, cells):
    found = times(*cells)
    assert list(found.hour) == [1, 2]
    assert found[1].utcoffset() == timedelta(hours=-5)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["01/07/2024", "02/07/2024"], "line 2.*ambiguous: 2024-07-01 with the day first, 2024-01-07"),
        (["13/07/2024", "07/14/2024"], "line 3.*month first, but '13/07/2024'"),
        (["24/07/01", "24/07/02"], "year could be first or last"),
        (["2024-07-01", "2023-02-29"], "line 3.*not a date"),
        (["2024-07-01", ""], "line 3, time is empty"),
        (["2024"], "not a date"),
        (["2024-07-01 24:30"], "time of day"),
        (["2024-07-01 12:00 XYZ"], "zone cannot be read"),
        (["2024-07-01 12:00Z", "2024-07-01 13:00"], "line 3.*some do not"),
    ],
)
def test_unclear_times_are_refused(times, cells, cause):
    with pytest.raises(InputError, match=cause):
        times(*cells)
