"""Make a district, with its first outorga and tariffs."""

import csv
import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from irrigation.district.models import Crop, District, Outorga, OutorgaMonth, Soil, Tariff, TariffBand, TariffSeries
from irrigation.district.tariff_presets import dissertation_bands
from irrigation.refusal import RefusalError

FAO_TABLES_DIR = Path(__file__).with_name("fao56")
USUAL_MAX_STARTS = 2


def usual_pump_defaults(timing: str) -> dict[str, Any]:
    """Return the district's fields for pumps that say nothing. In whole hours, pumps start with no rules."""
    if timing == District.Timing.MINUTES:
        return {"pumps_in_order": True, "max_starts": USUAL_MAX_STARTS}
    return {}


def unsaved_district(timing: str, **fields: Any) -> District:
    return District(timing=timing, **usual_pump_defaults(timing), **fields)


@transaction.atomic
def create_district(district: District) -> District:
    """Save the install's district, with the crops and soils of FAO-56 named in its language."""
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
def create_simple_district(district: District, flow_limit_m3h: Decimal) -> District:
    """Save a district that has one flow all year, and the dissertation's tariff."""
    create_district(district)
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
    """Add a tariff to a district that is being made, and so leave no audit trail."""
    series = TariffSeries.objects.create(name=name, is_default=is_default)
    tariff = Tariff.objects.create(series=series, **dates)
    tariff.check_parts(bands)
    for band in bands:
        band.tariff = tariff
    TariffBand.objects.bulk_create(bands)
    return tariff


def _fao_table(name: str, district: District) -> list[dict[str, str]]:
    with (FAO_TABLES_DIR / f"{name}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    if district.language == "pt-br":
        return rows
    return [row | {"name": row["fao_name"].capitalize()} for row in rows]
