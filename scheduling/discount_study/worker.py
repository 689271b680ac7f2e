"""A worker's side of a study. It is held under a lease, as a run is, and goes on from the last step that was stored."""

import datetime as dt
import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from django.db import Error, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from irrigation.district.bulk import ROWS_A_WRITE
from irrigation.district.current import lock_district
from irrigation.district.models import Property, TariffSeries
from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError
from scheduling.discount_study.choosing import choose_hours
from scheduling.discount_study.measuring import MeasuredDay, measure_day
from scheduling.discount_study.requests import request_study
from scheduling.models import DiscountStudy, StudiedLot
from scheduling.runs.failures import error_fields
from scheduling.runs.lease import LEASE, MAX_ATTEMPTS, renewing
from scheduling.runs.time_limits import SOFT_LIMIT_SECONDS, OutOfTime
from scheduling.solver import ProblemError

CHOOSING_SHARE = 0.45  # of the progress bar
SAVE_EVERY_SECONDS = 0.5

State = DiscountStudy.State
Meanwhile = Callable[[float], None]  # called about twice a second, with the progress

logger = logging.getLogger(__name__)


class _NoLongerHeldError(Exception):
    """The study was stopped, or another worker has it."""


def execute(study_id: int, meanwhile: Meanwhile) -> None:
    """What a worker does with a study's message."""
    study = DiscountStudy.objects.filter(pk=study_id).first()
    if study and _claim(study):
        _perform(study, meanwhile)


def study_here(study: DiscountStudy, meanwhile: Meanwhile = lambda progress: None) -> DiscountStudy:
    """In this process. It takes the place of a study that no worker is attending."""
    release_lapsed_studies()
    with transaction.atomic():
        DiscountStudy.objects.filter(state=State.QUEUED).update(state=State.CANCELLED, finished_at=timezone.now())
        _claim(request_study(study))
    try:
        _perform(study, meanwhile)
    except KeyboardInterrupt:
        _end(study, State.CANCELLED)
        raise
    study.refresh_from_db()
    if study.state != State.DONE:
        raise RefusalError(study.error_for_author or _("The study was stopped, or taken over by another worker."))
    return study


def release_lapsed_studies() -> None:
    """Queue again a study whose worker has gone silent, or whose lease was written before the clock was set back."""
    now = timezone.now()
    for study in DiscountStudy.objects.filter(state=State.RUNNING).exclude(lease_until__range=(now, now + 2 * LEASE)):
        if study.attempt < MAX_ATTEMPTS:
            _held(study).filter(lease_until=study.lease_until).update(state=State.QUEUED)
        else:
            _fail(study, lambda: _("The worker stopped in each of %(count)s attempts.") % {"count": MAX_ATTEMPTS})


def _claim(study: DiscountStudy) -> bool:
    waiting = DiscountStudy.objects.filter(pk=study.pk, state=State.QUEUED, attempt=study.attempt)
    study.attempt += 1
    return bool(waiting.update(state=State.RUNNING, attempt=study.attempt, lease_until=timezone.now() + LEASE))


def _held(study: DiscountStudy) -> QuerySet[DiscountStudy]:
    return DiscountStudy.objects.filter(pk=study.pk, state=State.RUNNING, attempt=study.attempt)


def _end(study: DiscountStudy, state: DiscountStudy.State, **fields: object) -> None:
    _held(study).update(state=state, finished_at=timezone.now(), lease_until=None, **fields)


def _fail(study: DiscountStudy, message: Callable[[], str]) -> None:
    _end(study, State.FAILED, **error_fields(study, translatable(message)))


def _perform(study: DiscountStudy, meanwhile: Meanwhile) -> None:
    with translation.override(study.language), renewing(_held(study), SOFT_LIMIT_SECONDS):
        try:
            with suppress(_NoLongerHeldError):
                _Steps(study, meanwhile).take_those_left()
        except (RefusalError, ProblemError) as refusal:
            _end(study, State.FAILED, **error_fields(study, refusal.args[0]))
        except OutOfTime:
            _fail(study, lambda: _("The study went past its time limit, and was stopped."))
            raise
        except Error:
            raise  # with the database away nothing can be recorded; the lease lapses and the study goes on later
        except Exception as error:
            logger.exception("Study %s failed", study.pk)
            _fail(study, partial(_unexpected_error_message, error))


def _unexpected_error_message(error: Exception) -> str:
    return _("An unexpected error stopped the study: %(error)s") % {"error": error}


class _Steps:
    def __init__(self, study: DiscountStudy, meanwhile: Meanwhile) -> None:
        self.study = study
        self.meanwhile = meanwhile
        self.saved_at = -math.inf

    def take_those_left(self) -> None:
        study = self.study
        if study.lots_changing is None:
            self._store_choice(choose_hours(study, partial(self._report, 0, CHOOSING_SHARE)))
        share = (1 - CHOOSING_SHARE) / len(study.held_back_days)
        for number, date in enumerate(map(dt.date.fromisoformat, study.held_back_days)):
            if date not in study.measured_dates:
                self._store_day(measure_day(study, date, partial(self._report, CHOOSING_SHARE + number * share, share)))
        _end(study, State.DONE, progress=1)

    def _report(self, done_before: float, share_of_the_step: float, share_done: float) -> None:
        if time.monotonic() >= self.saved_at + SAVE_EVERY_SECONDS:
            progress = round(done_before + share_of_the_step * share_done, 3)
            self._save(progress=progress)
            self.meanwhile(progress)
            self.saved_at = time.monotonic()

    def _save(self, **fields: object) -> None:
        if not _held(self.study).update(**fields):
            raise _NoLongerHeldError
        vars(self.study).update(fields)

    @transaction.atomic
    def _store_choice(self, lots: list[StudiedLot]) -> None:
        """A lot or a tariff may have been removed while the choice was made."""
        lock_district()
        property_ids = set(Property.objects.values_list("pk", flat=True))
        series_ids = {None, *TariffSeries.objects.values_list("pk", flat=True)}
        lots = [lot for lot in lots if lot.property_id in property_ids and lot.tariff_id in series_ids]
        self._save(lots_changing=sum(lot.rank is not None for lot in lots))
        StudiedLot.objects.bulk_create(lots, batch_size=ROWS_A_WRITE)

    @transaction.atomic
    def _store_day(self, measured: MeasuredDay) -> None:
        lock_district()
        study, day = self.study, measured.day
        clocks = [f"{day.clock(window):%H:%M}" for window in range(day.window_count)]
        if study.window_clocks not in ([], clocks):
            raise RefusalError(translatable(lambda: _("The district's day changed during the study. Make another.")))
        self._save(
            planned=study.planned + [planned._asdict() for planned in measured.planned],
            window_clocks=clocks,
            flow_limits=list(map(max, study.flow_limits or measured.flow_limits, measured.flow_limits)),
        )
        lots = list(study.lots.all())
        for lot in lots:
            measured.add_to(lot)
        sums = ["cost_before", "cost_after", "m3_before", "m3_after", "nights_before", "nights_after"]
        StudiedLot.objects.bulk_create(
            lots, batch_size=ROWS_A_WRITE, update_conflicts=True, unique_fields=["id"], update_fields=sums
        )
