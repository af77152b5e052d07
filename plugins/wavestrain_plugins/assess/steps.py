"""The assessment steps."""

from typing import Annotated, Literal

import xarray as xr
from pydantic import Field

from wavestrain import kinds, step, units
from wavestrain_plugins.assess.curves import Curve

Climate = Annotated[xr.Dataset, kinds.Of("sea", "table")]


@step("assess.spectral")
def spectral(
    response: kinds.Response, sea: Climate, duration: units.Duration = 10_800
) -> kinds.Table:
    """Statistics of the wave-induced normal stress on each point's worst plane.

    Parameters
    ----------
    response
        A harmonic response per metre of wave amplitude.
    sea
        A spectrum; or a scatter table, whose worst state and heading is taken at each point.
    duration
        Of the sea state, for the maximum.

    Returns
    -------
    standard_deviation : Pa, headline
    most_probable_maximum : Pa, headline
    energy_outside : 1
        Share of the wave energy outside the solved frequencies.
    extreme_map(point) : Pa
    worst_position(place, xyz) : m
    worst_extreme(place) : Pa

    Validity
    --------
    Linear, Gaussian response, without the still-water stress. The solved frequencies must
    resolve every resonance.
    """
    from wavestrain_plugins.assess.assessments import extremes
    from wavestrain_plugins.assess.seaways import seaways

    return extremes(response, seaways(response, sea), duration)


@step("assess.fatigue")
def fatigue(
    response: kinds.Response,
    sea: Climate,
    curve: Curve,
    method: Literal["narrow_band", "dirlik", "rainflow"] = "dirlik",
    duration: units.Duration = 20 * 365.25 * 86_400,
    concentration: Annotated[float, units.Quantity("1", above=0)] = 1,
    seed: Annotated[int, Field(ge=0, strict=True)] = 0,
) -> kinds.Table:
    """Fatigue damage by Miner's sum, from the normal stress on each point's worst plane.

    Parameters
    ----------
    response
        A harmonic response per metre of wave amplitude.
    sea
        A spectrum; or a scatter table, with all the solved headings equally likely.
    curve
        A curve of DNV-RP-C203, as D in air or D-cp with cathodic protection; or {m, log_a, m2,
        log_a2} for ranges in MPa.
    method
        rainflow counts seeded records at the ten worst places, and the rest of its map is dirlik's.
    duration
        Time in service; by default 20 years.
    concentration
        A stress concentration factor, the same everywhere.
    seed
        Of the records for rainflow.

    Returns
    -------
    damage : 1, headline
        At the worst place.
    life : s, headline
    energy_outside : 1
        Share of the wave energy outside the solved frequencies.
    damage_map(point) : 1
    worst_position(place, xyz) : m
    worst_damage(place) : 1

    Validity
    --------
    A screening on the mesh's own stress: no hot-spot extrapolation, thickness effect, mean
    stress, design factor, or correction for the splash zone.
    """
    from wavestrain_plugins.assess.assessments import fatigue_damage
    from wavestrain_plugins.assess.seaways import seaways

    return fatigue_damage(
        response, seaways(response, sea), curve, method, concentration, duration, seed
    )


@step("assess.section_loads")
def section_loads(response: kinds.Response, height: units.Coordinate = 0) -> kinds.Table:
    """Shear and moment along x: the resultant of the loads and inertia aft of each station.

    Parameters
    ----------
    response
        A harmonic response. The structure's own x is its length.
    height
        The z about which moments are taken, such as the neutral axis.

    Returns
    -------
    shear(omega, wave_direction, station, xyz) : N
    moment(omega, wave_direction, station, xyz) : N m
        Torsion, vertical bending, and horizontal bending.
    max_shear : N, headline
        Vertical.
    max_moment : N m, headline
        Vertical bending.
    closure : 1
        What is left beyond the forward end, over the largest value. Supports leave their reaction.
    """
    from wavestrain_plugins.assess.girder import girder_loads

    return girder_loads(response, height)
