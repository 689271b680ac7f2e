"""Find the weather station that is meant."""

from django.utils.translation import gettext as _

from irrigation.district.current import the_district
from irrigation.district.models import District, Station
from irrigation.refusal import RefusalError


def find_station(code: str | None) -> Station:
    """Return the station of that code. With no code, return the district's main one, or its only one."""
    if code:
        if station := Station.objects.filter(name__iexact=code).first():
            return station
        raise RefusalError(_("No station has the code “%(code)s”.") % {"code": code})
    if chosen := the_district().station:
        return chosen
    stations = list(Station.objects.all()[:2])
    if not stations:
        raise RefusalError(_("There is no station yet."))
    if len(stations) > 1:
        raise RefusalError(_("Say which station is meant, by its code."))
    return stations[0]


def main_station(district: District) -> Station | None:
    """Return the station that the district chose, or else the first with a position."""
    return district.station or Station.objects.exclude(latitude=None).exclude(altitude_m=None).order_by("pk").first()
