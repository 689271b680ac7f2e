"""The sectors whose demand can be computed, with their crops and soils as arrays."""

import datetime as dt
from typing import Any, NamedTuple

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from irrigation.agronomy.root_zone import Floats, Plantings, net_mm_a_m3
from irrigation.agronomy.stations import main_station
from irrigation.district.models import Crop, District, Sector, Soil

NO_STATION = 0  # in place of an id
# The fields of `Plantings` that are a crop's, under the same names.
_CROP_FIELDS = [name for name in Plantings._fields if name not in ("planted_on", "holds")]


class PlantedSectors(NamedTuple):
    """The sectors that have a balance. Each array is by rising id."""

    ids: NDArray[np.int64]
    crops: Plantings
    station_ids: NDArray[np.int64]
    balanced_from: Floats  # as an ordinal
    mm_a_m3: Floats  # net, after the system's losses


def computable_sectors() -> QuerySet[Sector]:
    """Return the sectors in use that have all that a balance needs."""
    return Sector.objects.filter(
        retired=False,
        property__retired=False,
        crop__kc_middle__isnull=False,
        soil__isnull=False,
        planted_on__isnull=False,
        area_ha__isnull=False,
    )


def default_station_id(district: District) -> int:
    """Return the id of the station for the properties that name none."""
    main = main_station(district)
    return main.pk if main else NO_STATION


def load_planted_sectors(district: District, **filters: object) -> PlantedSectors:
    sectors = computable_sectors().filter(**filters).order_by("pk")
    rows: list[Any] = list(
        sectors.values_list(
            "pk",
            "planted_on",
            "crop",
            "soil",
            "wetted",
            "property__station",
            "balanced_from",
            "area_ha",
            "efficiency",
            named=True,
        )
    )
    default_station = default_station_id(district)
    return PlantedSectors(
        ids=np.array([row.pk for row in rows], np.int64),
        crops=_plantings(rows),
        station_ids=np.array([row.property__station or default_station for row in rows], np.int64),
        balanced_from=np.array([(row.balanced_from or dt.date.max).toordinal() for row in rows], np.float64),
        mm_a_m3=np.array([net_mm_a_m3(row.area_ha, row.efficiency) for row in rows], np.float64),
    )


def _plantings(rows: list[Any]) -> Plantings:
    crops = list(Crop.objects.exclude(kc_middle=None))
    place_of_crop = {crop.pk: place for place, crop in enumerate(crops)}
    crop_places = [place_of_crop[row.crop] for row in rows]
    crop_arrays = {}
    for name in _CROP_FIELDS:
        by_crop = np.array([getattr(crop, name) for crop in crops], np.float64)
        crop_arrays[name] = by_crop[crop_places]

    available_water = {soil.pk: float(soil.field_capacity - soil.wilting_point) for soil in Soil.objects.all()}
    return Plantings(
        planted_on=np.array([row.planted_on.toordinal() for row in rows], np.float64),
        holds=np.array([available_water[row.soil] * row.wetted / 100 for row in rows], np.float64),
        **crop_arrays,
    )
