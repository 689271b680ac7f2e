"""Save and remove tariffs, so that a name is one series of prices and one series is the default."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.district.current import lock_district
from irrigation.district.discount_hours.following import stop_following, stop_following_if_changed, update_followers
from irrigation.district.models import Tariff, TariffBand, TariffSeries
from irrigation.district.record_changes import delete_or_retire, record_digest, refuse_if_stale, save_record
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.cells import as_cell


def tariff_digest(tariff: Tariff) -> str:
    return record_digest(tariff) + record_digest(_stored_series(tariff) or TariffSeries())


def series_named(name: str) -> TariffSeries | None:
    """Return the series of this name. Case is ignored, unless two differ by nothing else."""
    name = as_cell(name)
    namesakes = [series for series in TariffSeries.objects.all() if series.name.casefold() == name.casefold()]
    exact_matches = [series for series in namesakes if series.name == name]
    return next(iter(exact_matches or namesakes), None)


@transaction.atomic
def save_tariff(
    tariff: Tariff,
    name: str,
    is_default: bool,
    bands: Sequence[TariffBand] | None,
    author: str,
    seen: str | None = None,
) -> None:
    """Save a tariff's prices under a name. Raises ValidationError.

    Under a name that is in use they join that series. Another name renames the tariff's own series, or starts one.
    """
    lock_district()
    old_series = _stored_series(tariff)
    if old_series:
        refuse_if_stale(seen, tariff_digest(tariff))
    was_default = old_series is not None and old_series.is_default
    series = _series_to_save_in(name, old_series, author)
    if was_default and series == old_series and not is_default:
        raise ValidationError(_("One tariff must be the default. To change it, make another tariff the default."))
    if series.tariffs.filter(valid_from=tariff.valid_from).exclude(pk=tariff.pk).exists():
        raise ValidationError({"name": _("This tariff has prices that start on that date already.")})

    changes_series = old_series is not None and old_series != series
    is_merged = changes_series and not Tariff.objects.filter(series=old_series).exclude(pk=tariff.pk).exists()
    if old_series and is_merged and old_series.properties.exists():
        message = _(
            "Another tariff has this name, and these prices would replace its own. Move this tariff's lots first."
        )
        raise ValidationError({"name": message})
    becomes_default = is_default and not was_default
    inherits_default = was_default and is_merged
    if becomes_default or inherits_default:
        _make_default(series, author)
    tariff.series = series
    save_record(tariff, author, bands)
    if old_series and is_merged:
        _delete(old_series)
    elif old_series and changes_series:
        stop_following_if_changed(old_series)
    stop_following_if_changed(series)
    update_followers(author)


@transaction.atomic
def remove_tariff(tariff: Tariff, author: str) -> None:
    """Remove the prices, and their series if they were its last. Raises RefusalError if a property still needs it."""
    lock_district()
    series = TariffSeries.objects.get(pk=tariff.series_id)
    delete_or_retire(tariff, author)
    if series.tariffs.exists():
        stop_following_if_changed(series)
    else:
        _remove_series(series, author)
    update_followers(author)


def _remove_series(series: TariffSeries, author: str) -> None:
    if series.properties.exists():
        raise RefusalError(_("It cannot be removed while these refer to it: %(names)s.") % {"names": _("lots")})
    _delete(series)
    if series.is_default and TariffSeries.objects.exists():
        former_default = TariffSeries.defaults().first()
        if former_default is None:
            raise RefusalError(_("One tariff must be the default. To change it, make another tariff the default."))
        _make_default(former_default, author)


def _delete(series: TariffSeries) -> None:
    """Those that followed it keep the prices that they have."""
    stop_following([follower.pk for follower in series.followers.all()])
    series.delete()


def _series_to_save_in(name: str, old_series: TariffSeries | None, author: str) -> TariffSeries:
    """Return another series that has this name, or else the old one renamed, or else a new one."""
    namesake = series_named(name)
    if namesake and namesake != old_series:
        return namesake
    series = namesake or old_series or TariffSeries(is_default=not TariffSeries.objects.exists())
    series.name = name
    save_record(series, author)
    return series


def _stored_series(tariff: Tariff) -> TariffSeries | None:
    return TariffSeries.objects.filter(tariffs=tariff.pk).first() if tariff.pk else None


def _make_default(series: TariffSeries, author: str) -> None:
    others = TariffSeries.objects.exclude(pk=series.pk)
    others.filter(is_default=True).update(is_default=False, was_default_until=timezone.now())
    series.is_default = True
    save_record(series, author)
