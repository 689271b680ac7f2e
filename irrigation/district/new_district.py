"""Make a district, and the outorga and tariffs that it can start from."""

import csv
import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from irrigation.district.models import Crop, District, Outorga, OutorgaMonth, Soil, Tariff, TariffBand, TariffSeries
from irrigation.district.models.tariffs import Days
from irrigation.refusal import RefusalError

DISCOUNT_HOURS = dt.time(21, 30), dt.time(6)
PEAK_HOURS = dt.time(17), dt.time(20)


@transaction.atomic
def found_district(district: District) -> District:
    """It starts with the crops and soils of FAO-56, named in its own language."""
    if existing := District.objects.first():
        raise RefusalError(
            _("This database already holds the district “%(name)s”. For another, set IRRIGATION_DATA_DIR.")
            % {"name": existing.name}
        )
    district.save(force_insert=True)
    Crop.objects.bulk_create(Crop(**row) for row in _fao_table("crops", district))
    Soil.objects.bulk_create(Soil(**row) for row in _fao_table("soils", district))
    return district


@transaction.atomic
def found_simple_district(district: District, flow_limit_m3h: Decimal) -> District:
    """With one flow all year, and the dissertation's tariff."""
    found_district(district)
    add_outorga(flow_limit_m3h)
    with translation.override(district.language):
        add_tariff(_("Two bands"), dissertation_bands(), is_default=True)
    return district


def add_outorga(flow_m3h: Decimal, **fields: object) -> None:
    outorga = Outorga.objects.create(name="Outorga", **fields)
    OutorgaMonth.objects.bulk_create(
        OutorgaMonth(outorga=outorga, month=month, flow=flow_m3h) for month in range(1, 13)
    )


@transaction.atomic
def add_tariff(name: str, bands: Sequence[TariffBand], is_default: bool = False, **dates: dt.date) -> Tariff:
    """For a district that is being made, so with no audit trail."""
    series = TariffSeries.objects.create(name=name, is_default=is_default)
    tariff = Tariff.objects.create(series=series, **dates)
    tariff.check_parts(bands)
    for band in bands:
        band.tariff = tariff
    TariffBand.objects.bulk_create(bands)
    return tariff


def dissertation_bands() -> list[TariffBand]:
    """Araújo (2010), table 5.1."""
    return [
        TariffBand(starts=dt.time(6), ends=dt.time(21), energy_price=Decimal(1), water_price=Decimal(1)),
        TariffBand(starts=dt.time(21), ends=dt.time(6), energy_price=Decimal("0.4"), water_price=Decimal(1)),
    ]


def discount_bands(
    price: Decimal, discount_percent: Decimal, water_price: Decimal = Decimal(0), closes_peak: bool = False
) -> list[TariffBand]:
    """The irrigator's discount, in the hours that it has long had."""
    night, morning = DISCOUNT_HOURS

    def band(starts: dt.time, ends: dt.time, days: Days = Days.ALL, is_closed: bool = False) -> TariffBand:
        own = round(price * (1 - discount_percent / 100), 6) if starts == night else price
        return TariffBand(
            days=days, starts=starts, ends=ends, energy_price=own, water_price=water_price, is_closed=is_closed
        )

    if not closes_peak:
        return [band(morning, night), band(night, morning)]
    peak = [band(*PEAK_HOURS, Days.WORKING, is_closed=True), band(*PEAK_HOURS, Days.OFF)]
    return [band(morning, PEAK_HOURS[0]), *peak, band(PEAK_HOURS[1], night), band(night, morning)]


def _fao_table(name: str, district: District) -> list[dict[str, str]]:
    with Path(__file__).with_name("fao56").joinpath(f"{name}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [row if district.language == "pt-br" else row | {"name": row["fao_name"].capitalize()} for row in rows]
