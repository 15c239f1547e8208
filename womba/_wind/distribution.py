"""A site's wind distribution at hub height: speeds, each with its share of the year."""

import math

import numpy as np

from womba._arrays import Floats
from womba._case.schema import Case, source_of
from womba._case.site import DISTRIBUTIONS, WIND_UNITS, Histogram, Record, is_liquid, stream_word
from womba._errors import InputError, warn
from womba._text.cache import read_once
from womba._text.log import say
from womba._wind.bins import read_histogram
from womba._wind.bounds import check_typed_mean
from womba._wind.records import WeightedSpeeds, read_record

_WEIBULL_STEPS = 400
_SAME_HEIGHT = 0.02  # relative tolerance, so that 33 ft equals 10 m


def wind_shares(case: Case, low: float, high: float) -> tuple[Floats, Floats]:
    """Rising speeds at the hub from `low` to `high` m/s, both included, and their shares.

    The shares are of all the time, calms and storms too, so they add up to less than 1.
    """
    site, liquid = case.site, is_liquid(case.fluid)
    if (source := site.record or site.histogram) is not None:
        listed = _read_speeds(source, site.units, liquid)
        if source.file and not (said := _logged_hub_line(source)):
            said.append(say(_hub_line(case)))
        speeds = listed.speeds * _to_hub(case, _measured_at(case))
        inside = slice(np.searchsorted(speeds, low), np.searchsorted(speeds, high, side="right"))
        return speeds[inside], listed.weights[inside]
    if site.mean_wind is None and site.weibull is None:
        raise InputError(
            f"{source_of(case)}: site: annual energy needs the wind's distribution; add one of "
            "`weibull`, `mean_wind`, `histogram` and `record`"
        )
    check_typed_mean("site.weibull" if site.weibull else "site.mean_wind", _mean(case), liquid)
    to_m_s = WIND_UNITS[site.units or "m/s"] * _to_hub(case, site.measurement_height)
    if site.weibull is not None:
        return _weibull_shares(site.weibull.scale * to_m_s, site.weibull.shape, low, high)
    return rayleigh_shares((site.mean_wind or 0) * to_m_s, low, high)


def wind_readings(case: Case) -> list[str]:
    """Summary lines: what was read from the site's file, if any, and the mean wind at the hub."""
    if not has_distribution(case):
        return []
    listed = _site_speeds(case)
    return [*([listed.reading] if listed and listed.reading else []), _hub_line(case)]


def has_distribution(case: Case) -> bool:
    """Whether the case has a wind distribution."""
    return any(getattr(case.site, key) is not None for key in DISTRIBUTIONS)


def mean_at_hub(case: Case) -> float:
    """The site's mean wind in m/s. The case must have a distribution."""
    return _mean(case) * _to_hub(case, _measured_at(case))


def rayleigh_shares(mean: float, low: float, high: float) -> tuple[Floats, Floats]:
    """Rayleigh's distribution is Weibull's with shape 2, and its mean is Γ(3/2) of its scale."""
    return _weibull_shares(mean / math.gamma(1.5), 2.0, low, high)


def _weibull_shares(scale: float, shape: float, low: float, high: float) -> tuple[Floats, Floats]:
    edges = np.linspace(low, high, _WEIBULL_STEPS + 1)
    exceeded = np.exp(-((edges / scale) ** shape))
    return (edges[:-1] + edges[1:]) / 2, -np.diff(exceeded)


def _site_speeds(case: Case) -> WeightedSpeeds | None:
    source = case.site.record or case.site.histogram
    return _read_speeds(source, case.site.units, is_liquid(case.fluid)) if source else None


def _name_of(case: Case) -> str:
    source = case.site.record or case.site.histogram
    return source.file.name if source and source.file else "site"


def _mean(case: Case) -> float:
    """The mean speed in m/s, at the height of the distribution."""
    site, size = case.site, WIND_UNITS[case.site.units or "m/s"]
    if listed := _site_speeds(case):
        return float(listed.speeds @ listed.weights)
    if site.weibull is not None:
        return site.weibull.scale * math.gamma(1 + 1 / site.weibull.shape) * size
    return (site.mean_wind or 0) * size


def _hub_line(case: Case) -> str:
    mean, measured = _mean(case), _measured_at(case)
    factor = _to_hub(case, measured)
    moved = ""
    if factor != 1:
        moved = (
            f", at {case.rotor.hub_height:.4g} m, from {mean:.3g} m/s at {measured:.4g} m with a "
            f"shear of {case.site.shear:.3g}"
        )
    stream = stream_word(case.fluid)
    return f"{_name_of(case)}: mean {stream} at the hub {mean * factor:.3g} m/s{moved}"


@read_once(16)
def _logged_hub_line(_source: Record | Histogram) -> list[str]:
    """A cached list for each file, of the line already logged, so that a search logs it once."""
    return []


def _measured_at(case: Case) -> float | None:
    """The distribution's height in m: the case's, or else its file's. None stands for the hub."""
    given, hub, listed = case.site.measurement_height, case.rotor.hub_height, _site_speeds(case)
    if listed is None or listed.height is None:
        return given
    metres, sure = listed.height
    stated = f"{_name_of(case)}: its wind {'is' if sure else 'may be'} at {metres:.3g} m"
    if given is not None:
        if sure and not math.isclose(given, metres, rel_tol=_SAME_HEIGHT):
            warn(f"{stated}, but site.measurement_height is {given:g}, which is used")
        return given
    if hub is not None and math.isclose(hub, metres, rel_tol=_SAME_HEIGHT) and not case.site.shear:
        return None
    lacking = {
        "site.measurement_height": not sure,
        "rotor.hub_height": hub is None,
        "site.shear": not case.site.shear,
    }
    if keys := " and ".join(key for key, lacks in lacking.items() if lacks):
        warn(f"{stated}, but is taken as the wind at the hub; to move it there, set {keys}")
        return None
    return metres


def _to_hub(case: Case, measured: float | None) -> float:
    """Wind at the hub over wind at the height where it was `measured`, by the power law."""
    hub = case.rotor.hub_height
    if measured is None or measured == hub:
        return 1.0
    if hub is None:
        raise InputError(
            f"{source_of(case)}: rotor.hub_height: is needed with site.measurement_height; add it"
        )
    if not case.site.shear:
        warn("site.shear is 0, so the wind at the hub is taken to be that at measurement_height")
    return (hub / measured) ** case.site.shear


@read_once(16)
def _read_speeds(source: Record | Histogram, units: str | None, ebbs: bool) -> WeightedSpeeds:
    """Distinct speeds in m/s, rising, with shares that add up to 1."""
    if isinstance(source, Record):
        listed = read_record(source, units, ebbs)
    elif source.file:
        listed = read_histogram(source, units, ebbs)
    else:
        speeds = np.array(source.speeds) * WIND_UNITS[units or "m/s"]
        listed = WeightedSpeeds(speeds, np.array(source.frequencies), "")
        check_typed_mean("site.histogram", float(np.average(speeds, weights=listed.weights)), ebbs)
    distinct, where = np.unique(listed.speeds, return_inverse=True)
    shares = np.bincount(where, listed.weights) / listed.weights.sum()
    return listed._replace(speeds=distinct, weights=shares)
