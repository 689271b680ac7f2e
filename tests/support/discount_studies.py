"""A district whose night holds only one of its two large lots, and studies of it."""

from irrigation.district.models import District
from scheduling.discount_study.worker import study_here
from scheduling.models import DiscountStudy
from tests.factories import DATE, DAY, HEADER, load_demand

# An hour costs 40 for water and, for Lote 1, 9 for energy, or 3.6 in the discount.
SHEET = HEADER + "Lote 1;Ana;Setor 1;40;9;8\nLote 2;José;Setor 1;40;6;8\nLote 3;José;Setor 1;5;3;2\n"
BY_DAY = "08:00-16:30"
LAST_DAY = DATE + 3 * DAY


def load_days(timing="hours", sheet=SHEET):
    District.objects.update(timing=timing)
    for days in range(4):
        load_demand(sheet, DATE + days * DAY)


def new_study(**fields):
    usual = {"author": "maria", "first_day": DATE, "last_day": LAST_DAY, "placements": [BY_DAY]}
    return DiscountStudy(**usual | fields)


def finished_study(**fields):
    return study_here(new_study(**fields))


def choices(study):
    return dict(study.lots.exclude(rank=None).order_by("rank").values_list("property__name", "hours_after"))
