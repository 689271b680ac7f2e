"""Make a district with what it needs to be planned: an outorga and a tariff."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.district.models import District, FlowLimit, Outorga, Tariff, TariffBand
from irrigation.refusal import RefusalError


class Band(NamedTuple):
    starts: dt.time
    ends: dt.time
    energy_price: Decimal
    water_price: Decimal


# Araújo (2010), table 5.1.
TWO_BANDS = (
    Band(dt.time(6), dt.time(21), Decimal("1.0"), Decimal(1)),
    Band(dt.time(21), dt.time(6), Decimal("0.4"), Decimal(1)),
)


@transaction.atomic
def found_district(district: District, flow_limit_m3h: Decimal, bands: Sequence[Band] = TWO_BANDS) -> District:
    if existing := District.objects.first():
        raise RefusalError(
            _("This database already holds the district “%(name)s”. For another, set IRRIGATION_DATA_DIR.")
            % {"name": existing.name}
        )
    district.save(force_insert=True)
    outorga = Outorga.objects.create(name=_("Outorga"))
    FlowLimit.objects.bulk_create(
        FlowLimit(outorga=outorga, month=month, flow_m3h=flow_limit_m3h) for month in range(1, 13)
    )
    tariff = Tariff.objects.create(name=_("Two bands"))
    TariffBand.objects.bulk_create(TariffBand(tariff=tariff, **band._asdict()) for band in bands)
    return district
