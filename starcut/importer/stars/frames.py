"""Where to point for one of astropy's `SkyCoord`s, in any frame."""

from typing import Any

from starcut.instances.errors import InputError, warn

_SOLAR_SYSTEM = 10**4  # astronomical units


def icrs_columns(place: Any, name: str) -> dict[str, Any]:
    """`ra` and `dec`; and `pmra`, `pmdec` and `pmepoch`, as far as the coordinates have them."""
    from astropy import units

    if place.data.norm().unit.is_equivalent(units.au):
        place = _without_solar_parallax(place, name)
    icrs = place.icrs
    columns = {"ra": icrs.spherical.lon, "dec": icrs.spherical.lat}
    # A change of frame also gives a motion to what has only a radial velocity.
    if (
        "s" in place.data.differentials
        and "Radial" not in type(place.data.differentials["s"]).__name__
    ):
        rates = icrs.represent_as("spherical", s="sphericalcoslat").differentials["s"]
        columns |= {"pmra": rates.d_lon_coslat, "pmdec": rates.d_lat}
        if place.obstime is not None:
            columns["pmepoch"] = place.obstime.jyear + 0 * columns["ra"].value
    return columns


def _without_solar_parallax(place: Any, name: str) -> Any:
    """ICRS would give the direction from the barycentre, which for Mars is many degrees off."""
    from astropy import units
    from astropy.coordinates import GCRS, SkyCoord, UnitSphericalRepresentation

    if not (place.data.norm() < _SOLAR_SYSTEM * units.au).any():
        return place
    if place.obstime is None:
        raise InputError(f"{name} is in the solar system, but has no obstime to be seen at")
    moment = place.obstime.reshape(-1)[0].utc.isot[:16].replace("T", " ")
    warn(f"{name} moves, but is planned where it stands at {moment} UT")
    if not isinstance(place.frame, GCRS):
        observer = {}
        if getattr(place, "location", None) is not None:
            position, velocity = place.location.get_gcrs_posvel(place.obstime)
            observer = {"obsgeoloc": position, "obsgeovel": velocity}
        place = place.transform_to(GCRS(obstime=place.obstime, **observer))
    direction = place.data.without_differentials().represent_as(UnitSphericalRepresentation)
    return SkyCoord(place.frame.realize_frame(direction))
