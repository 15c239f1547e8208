"""From a file to a year's wind at the hub: heights, weights, components and bins."""

import logging
import warnings
from datetime import date, datetime, time, timedelta

import numpy as np
import pytest
from support import h_rotor
from table_writers import workbook

import womba
from womba import InputError, WombaWarning
from womba._analysis.readings import readings
from womba._text.cache import read_again
from womba._wind.distribution import wind_shares

SRW = "1,town,XX,none,2024,40,-100,100,1,8760\nmade up\nSpeed,Direction\nm/s,deg\n80,80\n4,1\n6,2"
TAB = "Mast 3\n55.0 12.0 80.0\n2 1.0 0.0\n75 25\n4 0 0\n6 1000 1000\n8 0 0\n"
EPW = "LOCATION,Town,-,XXX,made up,0,50,5,1,0\nDATA PERIODS,1,1,Data\n" + "".join(
    f"2024,1,1,{wind},60,{'7,' * 16}{wind}{',0' * 13}\n" for wind in (4, 6)
)
ON_A_MAST = {"rotor.hub_height": 20, "site.shear": 0.25}


@pytest.fixture
def site(tmp_path):
    """Makes a case with this file. A warning is an error, unless a test expects it."""
    warnings.simplefilter("error", WombaWarning)  # pytest undoes it
    read_again()

    def case(content, kind="record", changes=None, **keys):
        file = tmp_path / "mast.csv"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return h_rotor({f"site.{kind}": {"file": file, **keys}, **(changes or {})})

    return case


def mean(case):
    speeds, shares = wind_shares(case, 0, 90)
    return speeds @ shares


def logged(start, hours, speed, step_hours=6):
    """A record from `start`, whose `speed` is a function of the time."""
    times = (start + timedelta(hours=hour) for hour in np.arange(0, hours, float(step_hours)))
    return "time,wind\n" + "".join(f"{t:%d/%m/%Y %H:%M},{speed(t)}\n" for t in times)


def seasonal(moment):
    """8 m/s from January to June and 4 m/s after, more by day and less by night."""
    return (8 if moment.month <= 6 else 4) * (1.5 if moment.hour >= 12 else 0.5)


@pytest.mark.parametrize(
    ("content", "keys", "height"),
    [
        (SRW, {}, 80),
        (TAB, {"kind": "histogram"}, 80),
        (EPW, {}, 10),
        ("dir,WS50M\n1,4\n2,6", {}, 50),
        ("Spd80mS,Spd40mS\n4,1\n6,2", {"column": "Spd80mS"}, 80),
        ("wind speed at 100 ft (m/s),dir\n4,1\n6,2", {}, 30.48),
        ("wind_speed_10m (m/s),hours\n4,1\n6,1", {"kind": "histogram"}, 10),
        ("u100,v100\n0,-4\n-6,0", {}, 100),
        ("name,wind,temp\nheight,80,2\na,4,1\nb,6,2", {}, 80),
        ("wind,temp\nm/s,C\n40 m,2 m\n4,1\n6,2", {}, 40),
        ("Anemometer height: 12.5 m\nStation height: 300 m\nwind,dir\n4,1\n6,2", {}, 12.5),
        ("# Hourly wind speed measured at 30 m\nwind,dir\n4,1\n6,2", {}, 30),
        ("Station height: 300 m\nwind (0.1 m/s),dir\n40,1\n60,2", {}, 20),
        ("WS_10min,dir\n4,1\n6,2", {}, 20),
        ("wind 2,dir\n4,1\n6,2", {}, 20),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_stated_height_is_applied(site, content, keys, height):
    warnings.filterwarnings("ignore", ".*(covers 4 hours|summary or a label)")
    assert mean(site(content, changes=ON_A_MAST, **keys)) == pytest.approx(
        5 * (20 / height) ** 0.25
    )


@pytest.mark.parametrize(
    ("content", "changes", "expected", "warning"),
    [
        (SRW, {}, 5, "is at 80 m, but is taken as .* set rotor.hub_height and site.shear"),
        (SRW, {"rotor.hub_height": 20}, 5, "is at 80 m, .* set site.shear"),
        (SRW, ON_A_MAST | {"site.measurement_height": 320}, 2.5, "is 320, which is used"),
        ("WS_80,dir\n4,1\n6,2", ON_A_MAST, 5, "may be at 80 m, .* set site.measurement_height$"),
        ("Height: 80 m\nwind,dir\n4,1\n6,2", ON_A_MAST, 5, "may be at 80 m"),
    ],
    ids=range(5),
)
def test_a_height_that_is_not_applied_is_warned_of(site, content, changes, expected, warning):
    with pytest.warns(WombaWarning, match=f"mast.csv: its wind.*{warning}"):
        assert mean(site(content, changes=changes)) == pytest.approx(expected)


def test_a_height_needs_no_word_at_the_hub_or_under_water(site):
    assert mean(site(SRW, changes={"rotor.hub_height": 80})) == 5
    assert mean(site("speed 5m,dir\n1,1\n2,2", changes={"fluid": {"name": "seawater"}})) == 1.5


def test_the_mean_at_the_hub_is_always_shown(site, caplog):
    case = site(SRW, changes={"rotor.hub_height": 5, "site.shear": 0.25})
    line = "mast.csv: mean wind at the hub 2.5 m/s, at 5 m, from 5 m/s at 80 m with a shear of 0.25"
    with caplog.at_level(logging.INFO, "womba.files"):
        mean(case)
        mean(case.replace({"rotor.hub_height": 6}))
    assert caplog.messages[1:] == [line] == readings(case)[1:]
    typed = h_rotor({"site": {"mean_wind": 36, "units": "km/h"}})
    assert readings(typed) == ["site: mean wind at the hub 10 m/s"]


def test_a_whole_year_counts_evenly_whatever_its_gaps(site):
    rows = logged(datetime(2031, 1, 1), 8760, seasonal).splitlines()
    del rows[100:112], rows[500], rows[502]
    speeds = [float(row.split(",")[1]) for row in rows[1:]]
    assert mean(site("\n".join(rows))) == pytest.approx(np.mean(speeds), rel=1e-12)


def test_eighteen_months_do_not_count_one_season_twice(site):
    case = site(logged(datetime(2031, 1, 1), 24 * (365 + 182), seasonal))
    assert mean(case) == pytest.approx((181.25 * 8 + 184 * 4) / 365.25)
    assert "each month weighted" in readings(case)[0]


def test_one_season_is_warned_of_unless_it_is_scaled(site):
    summer = logged(datetime(2031, 7, 1), 24 * 92, seasonal)
    with pytest.warns(WombaWarning, match="92 days, with little or nothing of Jan, .*, Jun, Oct,"):
        assert mean(site(summer)) == pytest.approx(4)
    scaled = site(summer, long_term_mean=6)
    assert wind_shares(scaled, 0, 90)[0] == pytest.approx([3, 9])
    assert "mean 4 m/s; scaled to a long-term mean of 6 m/s" in readings(scaled)[0]
    with pytest.warns(WombaWarning, match="far from `long_term_mean`, 13"):
        assert mean(site(summer, long_term_mean=13)) == pytest.approx(13)


def test_a_record_with_no_nights_is_warned_of(site):
    heading, *rows = logged(datetime(2031, 1, 1), 8760, seasonal, 3).splitlines()
    by_day = [row for row in rows if row[11:13] in ("09", "12", "15")]
    with pytest.warns(WombaWarning, match="no readings for 18 hours of every day"):
        mean(site("\n".join([heading, *by_day])))


def test_a_tide_needs_a_fortnight(site):
    tide = {"fluid": {"name": "seawater"}}
    assert mean(site(logged(datetime(2031, 7, 1), 24 * 15, lambda _: -2), changes=tide)) == 2
    with pytest.warns(WombaWarning, match="3 days, less than one cycle of spring and neap"):
        mean(site(logged(datetime(2031, 7, 1), 24 * 3, lambda _: 2), changes=tide))


@pytest.mark.parametrize(
    "spelled",
    [
        lambda minutes: f"{datetime(2031, 5, 2) + timedelta(minutes=minutes)}",
        lambda minutes: f"{datetime(2031, 5, 2) + timedelta(minutes=minutes):%Y%m%d%H%M}",
        lambda minutes: f"{minutes // 60 % 24}:{minutes % 60:02}",
        lambda minutes: f"{47970 + minutes / 1440:.8f}",
        lambda minutes: minutes,
    ],
)
def test_readings_count_by_the_time_that_they_stand_for(site, spelled):
    warnings.filterwarnings("ignore", ".*covers")
    rows = [(60 * k, 4) for k in range(12)] + [(720 + 10 * k, 10) for k in range(24)]
    case = site("time,wind\n" + "".join(f"{spelled(at)},{wind}\n" for at, wind in rows))
    assert mean(case) == pytest.approx((12 * 4 + 4 * 10) / 16)
    assert "weighted by the time step" in readings(case)[0]


MEANS = [6.1, 5.8, 5.6, 4.9, 4.5, 4.2, 4.0, 4.1, 4.7, 5.2, 5.5, 5.9]


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("month,wind\n" + "".join(f"{k},{v}\n" for k, v in enumerate(MEANS, 1)), "are a day or"),
        ("at,wind\n" + "".join(f"2031-{k:02},{v}\n" for k, v in enumerate(MEANS, 1)), "are a day"),
        (logged(datetime(2031, 1, 1), 8760, lambda t: MEANS[t.day % 12], 24), "are a day or"),
        ("day,wind\n" + "".join(f"{k},{v}\n" for k, v in enumerate(MEANS, 1)), "are a day or"),
        ("\n".join(map(str, MEANS)), "vary less than a year's wind does"),
    ],
    ids=["months", "years and months", "days", "numbered days", "no times"],
)
def test_means_over_days_or_months_are_warned_of(site, text, sign):
    with pytest.warns(WombaWarning, match=f"the readings {sign}.* site.mean_wind = (5.04|4.99)"):
        mean(site(text))


@pytest.mark.parametrize("clock", [lambda hour: time(hour), lambda hour: hour])
def test_a_workbooks_date_and_time_are_one_moment(site, clock):
    rows = [[date(2031, 5, 2), clock(hour), 4 + 2 * (hour % 2)] for hour in range(8)]
    heading = "Hour" if clock(0) == 0 else "Time"
    assert mean(site(workbook([["Date", heading, "wind"], *rows]), long_term_mean=5)) == 5


@pytest.mark.parametrize(
    ("headings", "keys"),
    [
        ("u,v", {}),
        ("uwnd (m/s),vwnd (m/s)", {}),
        ("eastward_wind,northward_wind", {}),
        ("Ux,Uy", {}),
        ("wind_u,wind_v", {}),
        ("u,v,speed", {"column": "u, v"}),
    ],
)
def test_components_give_their_resultant(site, headings, keys):
    assert mean(site(f"{headings}\n3,4\n-6,8\n-2.5,-6", **keys)) == pytest.approx(21.5 / 3)


def test_a_speed_beats_components_and_two_pairs_are_asked_about(site):
    assert mean(site("u,v,wind\n3,-4,7\n6,8,9")) == 8
    with pytest.raises(InputError, match='set `column` to "u10, v10" or "u100, v100"'):
        mean(site("u10,v10,u100,v100\n3,-4,6,8\n3,4,6,8"))


def test_a_table_of_frequencies_is_no_record(site):
    rose = "".join(f"{wind},{way},0.1\n" for wind in (3, 7, 11) for way in (90, 270))
    with pytest.raises(InputError, match=r'table of bins.*frequency_column = "freq_val"'):
        mean(site(f"ws,wd,freq_val\n{rose}"))
    with pytest.warns(WombaWarning, match="evenly spaced speeds, as bins"):
        mean(site("wind,N,S\n" + "".join(f"{wind},20,30\n" for wind in range(1, 9))))
    with pytest.warns(WombaWarning, match="rising speeds, as bins"):
        mean(site("ws,n\n1,500\n3,900\n5,1200\n8,200\n12,3"))


HOURS = 2100, 3800, 2200, 60


@pytest.mark.parametrize(
    ("headings", "marks", "keys"),
    [
        ("Wind speed (m/s),", ("0,2", "2,4", "4,6", "6,8"), {}),
        ("from,to", ("0,2", "2,4", "4,6", "6,"), {"column": "from"}),
        ("from,to", ("0,2", "2,4", "4,6", "6,8"), {"column": "to"}),
        ("wind (km/h),upper", ("0,7.2", "7.2,14.4", "14.4,21.6", "21.6,28.8"), {}),
        ("lower edge", (0, 2, 4, 6), {"column": 1}),
        ("up to (m/s)", (2, 4, 6, 8), {"column": 1}),
        ("wind,,", ("0,-,2", "2,-,4", "4,-,6", "6,-,8"), {}),
        ("wind 10 min mean", (1, 3, 5, 7), {}),
        ("wind (ft/min)", [speed * 60 / 0.3048 for speed in (1, 3, 5, 7)], {}),
        ("wind", (1, 3, 5, ">5"), {}),
        ("wind,upper", ("1,2", "3,4", "5,6", "7,8"), {}),
        ("wind", ("<2", "2-4", "4-6", "6+"), {}),
        ("wind", ("< 2 m/s", "2-4 m/s", "4-6 m/s", "≥ 6 m/s"), {}),
        ("wind", ("2 or less", "2 to 4", "4 to 6", "over 6"), {}),
        ("Bin,Mid-point (m/s)", ("1,1", "2,3", "3,5", "4,7"), {"column": 2}),
    ],
)
def test_a_bin_stands_at_its_middle(site, headings, marks, keys):
    rows = "".join(f"{mark},{hours}\n" for mark, hours in zip(marks, HOURS, strict=True))
    speeds, shares = wind_shares(site(f"{headings},hours\n{rows}", "histogram", **keys), 0, 90)
    assert speeds == pytest.approx([1, 3, 5, 7])
    assert shares * sum(HOURS) == pytest.approx(HOURS)


def test_a_bins_number_is_not_taken_for_its_speed(site):
    with pytest.raises(InputError, match=r"bins' numbers.* or to 'Mid-point \(m/s\)'"):
        mean(site("Bin,Mid-point (m/s),Hours\n1,1.5,1400\n2,4.5,3900\n3,7.5,2500", "histogram"))
    assert mean(site("No,wind,hours\n0,1,1\n1,2,1\n2,3,1", "histogram")) == pytest.approx(2)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Bin,Hours\n1,1400\n2,3900\n3,2500", "may hold the bins' numbers"),
        ("wind,hours\n0,1300\n2,2700\n4,2600\n6,1500", "suggests their lower edges"),
        ("wind,hours\n0-4,50\n4-8,30\n>8,20", "open bin holds 20% .* '>8' taken as 10"),
    ],
)
def test_doubtful_bins_are_warned_of(site, text, warning):
    with pytest.warns(WombaWarning, match=warning):
        mean(site(text, "histogram"))


def test_the_energy_is_that_of_the_wind_at_the_hub(site):
    from_file = site(SRW, changes={"rotor.hub_height": 1280, "site.shear": 0.25})
    typed = from_file.replace({"site.histogram": {"speeds": [8, 12], "frequencies": [1, 1]}})
    with warnings.catch_warnings(action="ignore"):
        found, wanted = (womba.metrics(case, ["aep_kwh"])["aep_kwh"] for case in (from_file, typed))
    assert found == pytest.approx(wanted)
    assert wanted > 0
