"""A NaN, or a failure of the solver, must never pass for a safe design."""

import math

import numpy as np
import pytest
from campaign_support import stout_rotor
from support import ROOT, run_command

import womba
from womba._aero import batch
from womba._aero.kernel import layout
from womba._structure.findings import margin_of
from womba._turbine.fluid_loads import FluidLoads

pytestmark = pytest.mark.filterwarnings("ignore::womba.WombaWarning")


@pytest.mark.parametrize("pair", [(90.0, math.nan), (math.nan, 50.0), (math.nan, 0.0)])
def test_a_nan_has_no_margin(pair):
    with pytest.raises(ArithmeticError, match="not a number"):
        margin_of(*pair)


@pytest.mark.parametrize("loads", ["turning", "parked"])
def test_one_nan_among_the_loads_stops_the_check(monkeypatch, capsys, tmp_path, loads):
    real = getattr(FluidLoads, loads)

    def spoilt(*given):
        found = real(*given)
        (found[0] if loads == "turning" else found)[5, 3] = np.nan
        return found

    monkeypatch.setattr(FluidLoads, loads, spoilt)
    stout_rotor().save(tmp_path / "case.toml")
    result = run_command(capsys, "check", tmp_path / "case.toml")
    assert (result.code, "is not a number" in result.err) == (2, True)
    with pytest.raises(ArithmeticError, match="is not a number"):
        womba.metrics(stout_rotor(), "safety_margin")


@pytest.mark.parametrize(
    ("template", "metric"),
    [("h-rotor", "aep_kwh"), ("h-rotor", "safety_margin"), ("battery", "net_aep_kwh")],
)
def test_failed_tubes_in_a_strong_wind_count_although_the_peaks_are_sound(
    monkeypatch, template, metric
):
    solve = batch.solve

    def failing_above_14(requests, *details):
        found = solve(requests, *details)
        for request, totals in zip(requests, found, strict=True):
            totals[np.asarray(request.wind) > 14, layout.FAILED] = 0.1
        return found

    monkeypatch.setattr(batch, "solve", failing_above_14)
    case = womba.load(ROOT / f"womba/_case/templates/{template}.toml")
    assert womba.evaluate(case, [{}], "cp", jobs=1).reason[0] == ""
    reason = womba.evaluate(case, [{}], metric, jobs=1).reason[0]
    assert reason == "the solver failed on tubes that carry 10.0% of the load"
    with pytest.warns(womba.WombaWarning, match="10% of the load is in tubes that the solver"):
        womba.metrics(case, metric)
