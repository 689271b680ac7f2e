"""Ask for a study, and stop one."""

from collections.abc import Iterable

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district, the_district
from irrigation.district.models import District, Property
from irrigation.district.models.records import name_key
from irrigation.district.operating_day import operating_day
from irrigation.district.rules.day_rules import day_rules
from irrigation.formatting.dates import date_text
from irrigation.formatting.durations import duration
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.cells import as_cell
from irrigation.spreadsheets.clock_ranges import minutes_in
from irrigation.spreadsheets.messages import excerpt, listing
from scheduling.discount_study.choosing import present_hours
from scheduling.discount_study.sampled_days import SampledDays, sample_days
from scheduling.models import DiscountStudy
from scheduling.models.runs import ACTIVE_STATES

LONGEST_PERIOD_DAYS = 366
MOST_LOTS = 10**6


def request_study(study: DiscountStudy) -> DiscountStudy:
    """Queue a study that is not saved yet. Its placements are from `lawful_placements`."""
    if not 0 <= (study.last_day - study.first_day).days < LONGEST_PERIOD_DAYS:
        raise ValidationError(_("A period ends after it starts, and is at most a year long."))
    district = the_district()
    days = sample_days(district, study.first_day, study.last_day)
    _refuse_if_it_cannot_be_planned(district, study, days)
    study.choosing_days = [date.isoformat() for date in days.choosing]
    study.held_back_days = [date.isoformat() for date in days.held_back]
    study.language = translation.get_language() or settings.LANGUAGE_CODE
    with transaction.atomic():
        lock_district()
        if DiscountStudy.objects.filter(state__in=ACTIVE_STATES).exists():
            raise RefusalError(_("Another study is running. Wait for it to end, or stop it."))
        study.save()
        with stored_language():
            details = f"{date_text(study.first_day)} – {date_text(study.last_day)}: {'; '.join(study.placements)}"
            audit.record(study.author, audit.Action.ADDED, f"{study._meta.verbose_name} {study.pk}", details)
    return study


def _refuse_if_it_cannot_be_planned(district: District, study: DiscountStudy, days: SampledDays) -> None:
    for date in days.choosing + days.held_back:
        day_rules(district, operating_day(district, date))  # which refuses a day with no outorga or tariff
    series_ids = Property.objects.filter(retired=False).order_by().values_list("tariff", flat=True).distinct()
    if not any(present_hours(series_id, days.choosing[-1], study.placements[0]) for series_id in series_ids):
        text = _("No lot's tariff has a lowest price that lasts %(length)s, so there is no discount to move.")
        raise RefusalError(text % {"length": duration(len(minutes_in(study.placements[0])))})


def stop_study(study: DiscountStudy) -> None:
    """The held-back days that are measured stand. With none, there is no result."""
    with transaction.atomic():
        lock_district()
        study.refresh_from_db()
        if study.is_active:
            study.state = DiscountStudy.State.DONE if study.planned else DiscountStudy.State.CANCELLED
            study.finished_at, study.lease_until = timezone.now(), None
            study.save(update_fields=["state", "finished_at", "lease_until"])


def lots_named(names: Iterable[str]) -> list[int]:
    """Return their ids. Case and accents count only where they tell two lots apart. Raises ValidationError."""
    rows = list(Property.objects.values_list("pk", "name", "key"))
    by_name = {name: pk for pk, name, _key in rows}
    by_key: dict[str, int | None] = {}
    for pk, _name, key in rows:
        by_key[key] = None if key in by_key else pk
    found = {name: by_name.get(name) or by_key.get(name_key(name)) for name in map(as_cell, names) if name}
    if unknown := [excerpt(name) for name, pk in found.items() if pk is None]:
        raise ValidationError(_("No lot has this name: %(names)s.") % {"names": listing(unknown)})
    return sorted({pk for pk in found.values() if pk})
