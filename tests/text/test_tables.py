"""Tables of wind and measurements: each is read rightly, or the reader asks."""

import json
import random
import re
import shutil
import warnings

import pytest
import table_writers
from campaign_support import mixed_case, search
from support import ROOT, h_rotor
from table_writers import workbook

import womba
from womba._airfoils.coordinates import read_coordinates
from womba._analysis.readings import readings
from womba._case.site import Histogram, Record
from womba._text.files import DataFile
from womba._trust.measured import FileOptions, measured_on
from womba._wind.bins import read_histogram
from womba._wind.records import read_record

MPH, KNOT = 1609.344 / 3600, 1852 / 3600
SRW = "1,town,XX,none,2024,40,-100,100,1,8760\nmade up\n"
EPW = "LOCATION,Town,-,XXX,made up,0,50,5,1,0\nCOMMENTS 1,wind in mph\nDATA PERIODS,1,1,Data\n"
TAB = "Mast 3\n55.0 12.0 40.0\n2 {factor} 0.0\n75 25\n2 500 0\n4 500 200\n8 0 800\n"
OUTLINE = ROOT / "tests/fixtures/inputs/selig.dat"


@pytest.fixture
def saved(tmp_path):
    def save(content, worksheet=""):
        (tmp_path / "in.txt").write_bytes(content.encode() if isinstance(content, str) else content)
        if worksheet:
            (tmp_path / "in.txt").replace(tmp_path / "in.xlsx")
        return DataFile(tmp_path / (f"in.xlsx#{worksheet}" if worksheet else "in.txt"))

    return save


@pytest.fixture
def record(saved):
    warnings.simplefilter("error", womba.WombaWarning)  # pytest undoes it
    warnings.filterwarnings("ignore", ".*(covers .* whole year|a day or more apart)")

    def read(content, column=None, units=None):
        return read_record(Record(file=saved(content), column=column), units)

    return read


@pytest.fixture
def histogram(saved):
    return lambda content, **keys: read_histogram(Histogram(file=saved(content), **keys), None)


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("time,WS_mph_Avg\n0:00,10\n1:00,20", MPH),
        ("time,WindSpeedKPH\n0:00,10\n1:00,20", 1 / 3.6),
        ("time,sknt\n0:00,10\n1:00,20", KNOT),
        ("time,WS\nTS,miles/hour\n,Avg\n0:00,10\n1:00,20", MPH),
        ("time;wind\n;km·h⁻¹\n0:00;10\n1:00;20", 1 / 3.6),
        ("# wind is in 0.1 m/s\ntime,wind\n0:00,10\n1:00,20", 0.1),
        ("time,wind\n0:00,10\n1:00,20\n\nWind speeds are in knots", KNOT),
        ("time,wind\n0:00,10 mph\n1:00,20 mph", MPH),
        ("time,wind,unit\n0:00,10,kt\n1:00,20,kt", KNOT),
        ("wind, tenths of m/s\n1\t10\n2\t20", 0.1),
    ],
)
def test_a_unit_is_used_wherever_it_is_stated(record, text, size):
    assert record(text).speeds == pytest.approx([10 * size, 20 * size])


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("time,U,wind\n0:00,62,4\n1:00,18,6", None),
        ("Mast 3, wind speed, 10 m\ntime,temp,wind speed\n0:00,12,4\n1:00,11,6", "wind speed"),
        ("Mast 3; opened 1998\ndir,wind\n200,4\n210,6", None),
        ("hour,wind\nh,m/s\n1,4\n2,6", None),
        ("from,to,wind\n0:00,1:00,4\n1:00,2:00,6", None),
        ('"wind" "dir"\n"1" 4 200\n"2" 6 210', None),
        ("     wind  dir\n0     4.0  200\n1     6.0  210", None),
        ('time,note,wind,gust\n0:00,"icing\ncleared",4,11\n1:00,ok,6,9', None),
        ('"note" "wind"\n"wind sensor 2" 4\n"wind sensor 2" 6', None),
        ("time  temp  wind  dir\n0:00  12.0  4.0   200\n1:00        6.0   210", None),
        ("date,wind\n5 Jan 2024 01:00,4\n5 Jan 2024 02:00,6", None),
        ("date wind dir\nJan 5 2024 4 200\nJan 6 2024 6 210", None),
        ("2024 1 200 4\n2024 2 210 6", 4),
        ("time,wind\n-,-\n0:00,4\n1:00,6", None),
        (SRW + "Temperature,Speed\nC,m/s\n10,10\n5.1,4\n5.2,6", None),
        (SRW + "Speed,Speed\nm/s,m/s\n10,50\n3,4\n5,6", "Speed at 50 m"),
        (EPW + "".join(f"2024,1,1,{wind},{'7,' * 17}{wind}{',0' * 13}\n" for wind in (4, 6)), None),
        (workbook([["Mast 3"], [], ["dir", "wind"], [None, 4], [210, 6.0]]), None),
    ],
    ids=lambda value: "workbook" if isinstance(value, bytes) else None,
)
def test_cells_stay_under_their_headings(record, text, column):
    assert record(text, column).speeds.tolist() == [4, 6]


@pytest.mark.parametrize(
    ("text", "speeds"),
    [
        ("time,wind,dir\n0:00,5,N\n1:00,Calm,\n2:00,7,N", [5, 0, 7]),
        ("time,wind\n0:00,0\n12:00,7\n0:00,0\n12:00,7", [0, 7, 0, 7]),
        ("date,wind\n2024-01-01,4\n2024-01-01,4", [4, 4]),
    ],
)
def test_calms_and_equal_rows_are_readings(record, text, speeds):
    assert record(text).speeds.tolist() == speeds


@pytest.mark.parametrize(
    ("text", "warning", "note"),
    [
        *(
            (f"time,wind\n0:00,4\n1:00,{code}\n2:00,6", "line 3: 1 of 3 readings", "1 gap left out")
            for code in ("M", "MM", "***", "INF", "99.9", "-9999")
        ),
        ("site,wind\nDe Bilt,4\nDe Bilt,\nDe Bilt,6", "line 3: 1 of 3", "1 gap left out"),
        ("time,wind\n,10\n0:00,4\n1:00,6", "line 2: a summary or a label", "line 2 passed over"),
        ("wind,dir\nm/s,deg\n10,10\n4,200\n6,210", "line 3: looks like the sensors'", "heights"),
        ("month,wind\nMay,4\nJune,6\nAnnual,5", "line 4: a summary", "line 4 passed over"),
        ("dir,wind\n200,4\n210,6\nBy J. Smith, 24", "line 4: a summary", "line 4 passed over"),
        ("time,wind\n0:00,4\n1:00,6\n\nday,rain\n1,30", "line 5: another table", "1 row of"),
        ("time,wind\n0:00,4\ntime,wind (km/h)\n1:00,21.6", "line 3: the headings come", "joined"),
        ("dir,wind,weight\n0,4,0.9\n180,6,0.1", "give the file as site.histogram", "2 readings"),
    ],
)
def test_what_is_left_out_is_said(record, text, warning, note):
    with pytest.warns(womba.WombaWarning, match=warning):
        read = record(text)
    assert read.speeds == pytest.approx([4, 6])
    assert note in read.reading


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hour;FF;U\n1;4.1;62\n2;5.2;18", "'U' may be the wind, but so may 'FF'; .* `column`"),
        (SRW + "Speed,Speed\nm/s,m/s\n10,50\n3,4\n5,6", r"its number \(1, 2\)"),
        ("time,wind\n,furlongs/day\n0:00,10", "line 2: .*'furlongs/day', which is not known"),
        ("time,wind (mph)\n,knots\n0:00,10", "knots here, and in mph in line 1; .* site.units"),
        ("time,wind\n0:00,36\n1:00,38", "the mean speed comes to 37 m/s, which no site has"),
        (TAB.format(factor=1), "give it as site.histogram.file"),
        (b"PK\x03\x04 and no more", "cannot be read as an Excel workbook"),
    ],
)
def test_a_doubt_is_asked_about(record, text, message):
    with pytest.raises(womba.InputError, match=rf"in\.txt.*{message}"):
        record(text)


def test_an_unlikely_mean_is_warned_of(record):
    with pytest.warns(womba.WombaWarning, match="comes to 20 m/s, which few sites have"):
        record("wind\n15\n25")
    assert record("wind\n15\n25", units="0.1 m/s").speeds == pytest.approx([1.5, 2.5])


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ('wind,hours\n2,"1,200"\n4,850', {}),
        ("wind;hours\n2;1.200\n4;850", {}),
        ("wind;hours\n2;1 200\n4;850", {}),
        ("wind,hours\n-,-\n1-3,1200\n3-5,850", {}),
        ("hours,wind\n1,1200,2\n2,850,4", {}),
        ("h;stream (cm/s)\n1200;200\n850;400", {"column": 2, "frequency_column": "h"}),
    ],
)
def test_a_histograms_hours_keep_their_size(histogram, text, keys):
    read = histogram(text, **keys)
    assert (read.speeds.tolist(), read.weights.tolist()) == ([2, 4], [1200, 850])


@pytest.mark.parametrize(
    "text", ["wind;hours\n2;1.234\n4;85", "At,52.1\nwind,hours\n2,1.234\n4,85"]
)
def test_a_mark_that_may_group_thousands_is_asked_about(histogram, text):
    with pytest.raises(womba.InputError, match=r"may be 1234 or 1\.234; .* `decimal`"):
        histogram(text)
    assert histogram(text, decimal=",").weights.tolist() == [1234, 85]
    assert histogram(text, decimal=".").weights.tolist() == [1.234, 85]


def test_a_wasp_table_weighs_its_sectors(histogram):
    read = histogram(TAB.format(factor=2))
    assert read.speeds.tolist() == [2, 6, 12]
    assert read.weights == pytest.approx([75 * 0.5, 75 * 0.5 + 25 * 0.2, 25 * 0.8])
    assert read.reading == "in.txt: WAsP table at 40 m, all sectors, in m/s; 3 bins, mean 5.7 m/s"


def test_one_of_several_worksheets_must_be_named(saved):
    content = workbook([["wind"], [1], [2]], [["wind"], [4], [6]])
    with pytest.raises(womba.InputError, match="worksheets 'Data', 'More'; name one"):
        read_record(Record(file=saved(content)), None)
    with pytest.raises(womba.InputError, match="has no such worksheet"):
        read_record(Record(file=saved(content, "Other")), None)
    assert read_record(Record(file=saved(content, "more")), None).speeds.tolist() == [4, 6]


@pytest.mark.parametrize(
    ("head", "row"),
    [("{count}  NumCoords\n! x/c  y/c\n0.25  0\n", "{x} {y}"), ('"x" "y"\n', '"{k}" {x} {y}')],
    ids=["AeroDyn's reference point", "R's row numbers"],
)
def test_only_an_outlines_points_are_read(saved, head, row):
    points = read_coordinates(DataFile(OUTLINE))
    rows = "\n".join(row.format(k=k, x=x, y=y) for k, (x, y) in enumerate(points, 1))
    read = read_coordinates(saved(head.format(count=len(points) + 1) + rows))
    assert read.tolist() == points.tolist()


@pytest.mark.filterwarnings("ignore::womba.WombaWarning")
def test_a_run_and_its_report_keep_each_reading(saved, tmp_path):
    mast = saved(workbook([["wind"], [1], [2]], [["dir", "WS_mph"], [9, 10], [8, 20]]), "More")
    airfoil = {"polar": ROOT / "tests/fixtures/inputs/cactus.dat", "coordinates": OUTLINE}
    changes = {"site.record.file": str(mast), "rotor.airfoil": airfoil, "search.generations": 1}
    case = mixed_case("ga", changes | {"variables": {"rotor.pitch": {"min": 0, "max": 2}}})
    run = search(case, tmp_path / "run")
    lines = json.loads((run.folder / "run.json").read_text())["readings"]
    assert [line.partition(":")[0] for line in lines[:2]] == ["cactus.dat", "selig.dat"]
    assert lines[2:] == [
        "in.xlsx#More: wind from column 2 'WS_mph' in mph; 2 readings, mean 6.71 m/s",
        "in.xlsx#More: mean wind at the hub 6.71 m/s",
    ]
    assert run.case.site.record.file == mast
    assert re.search(
        "<li>in.xlsx#More: .* 6.71 m/s</li>", womba.report(run.folder).read_text("utf-8")
    )


def test_a_copy_under_another_name_is_read_under_that_name(tmp_path):
    for name in ("first", "second"):
        (tmp_path / f"{name}.csv").write_text("wind\n5\n7\n")
        airfoil = {
            "polar": shutil.copy(OUTLINE.with_name("cactus.dat"), tmp_path / f"{name}.pol"),
            "coordinates": shutil.copy(OUTLINE, tmp_path / f"{name}.dat"),
        }
        case = h_rotor({"rotor.airfoil": airfoil, "site.record.file": tmp_path / f"{name}.csv"})
        assert [line.partition(".")[0] for line in readings(case)] == [name] * 4


def random_record(draw, saved):
    written = table_writers.record(draw)
    return written, {
        "wind": read_record(Record(file=saved(written.content), **written.keys), None)[0]
    }


def random_histogram(draw, saved):
    written = table_writers.histogram(draw)
    speeds, weights, *_ = read_histogram(Histogram(file=saved(written.content)), None)
    return written, {"wind": speeds, "hours": weights / weights.sum() * sum(written.truth["hours"])}


def random_measurements(draw, saved):
    written = table_writers.measurements(draw, radius=1, area=2 * 3.236, density=1.225)
    return written, measured_on(h_rotor(), saved(written.content).path, FileOptions())[0]._asdict()


# Powers are written to the watt, which is 1.2 % of the least of them.
@pytest.mark.parametrize(
    ("read", "share", "tolerance"),
    [
        (random_record, 0.95, 1e-9),
        (random_histogram, 0.75, 1e-9),
        (random_measurements, 0.9, 0.012),
    ],
)
def test_a_table_in_a_random_form_is_read_rightly_or_refused(saved, read, share, tolerance):
    seeds, refused = range(250), 0
    for seed in seeds:
        try:
            with warnings.catch_warnings(action="ignore", category=womba.WombaWarning):
                written, found = read(random.Random(seed), saved)
        except womba.InputError:
            refused += 1
            continue
        for name, truth in written.truth.items():
            assert found[name] == pytest.approx(truth, rel=tolerance), (seed, written.content)
    assert refused <= (1 - share) * len(seeds)
