"""An order, and the rules behind it, in words. Pages, paper, e-mail and calendars all say the same."""

import datetime as dt
from collections.abc import Sequence

from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from irrigation.district.models import District
from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.figures import figure, in_words
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.models.schedules import StoredRestriction
from scheduling.solver import Sector
from scheduling.solver.usage import Obstacle
from scheduling.solver.window_masks import blocks_in, mask_of


def cause_in_words(rule: str, name: str | None) -> str:
    """Why hours went unserved."""
    of_a_canal = {
        "closed": _("canal %(name)s is shut"),
        "too-small": _("its flow is above what canal %(name)s can carry"),
        "full": _("canal %(name)s is full"),
    }
    texts = {
        "closed": _("too few hours are open for pumping"),
        "too-small": _("its flow is above the whole outorga"),
        "full": _("the outorga's flow is all taken"),
        "allowed": _("too few hours are allowed to it"),
        "begun": _("the rest of the day is too short"),
        "pump": _("its pump is busy with other sectors"),
        "volume": _("the outorga's volume is all taken"),
        "blocks": _("it cannot be turned on once more"),
        "choice": _("an operator left it out"),
    }
    return of_a_canal[rule] % {"name": name} if name else texts[rule]


def rule_broken(obstacle: Obstacle, window: int | None, sector: Sector, day: OperatingDay) -> str:
    """Why a sector cannot have the windows that it was given."""
    of_a_canal = {
        "closed": _("Canal %(name)s is shut at %(time)s."),
        "too-small": _("Its flow is above what canal %(name)s can carry at %(time)s."),
        "full": _("Canal %(name)s would be over its capacity at %(time)s."),
        "pump": _("Its pump runs %(name)s at %(time)s."),
    }
    texts = {
        "closed": _("No pumping is allowed at %(time)s."),
        "too-small": _("The outorga's flow would be exceeded at %(time)s."),
        "full": _("The outorga's flow would be exceeded at %(time)s."),
        "allowed": _("%(time)s is outside its allowed hours."),
        "volume": _("The outorga's volume would be exceeded."),
        "blocks": _("It may run in at most %(blocks)s blocks."),
        "hours": _("That is more than the %(hours)s h that it is due."),
    }
    time = "" if window is None else f"{day.clock(window):%H:%M}"
    values = {"name": obstacle.name, "time": time, "blocks": sector.max_blocks, "hours": sector.hours}
    return (of_a_canal if obstacle.name else texts)[obstacle.rule] % values


def clock_time(day: OperatingDay, edge: int) -> str:
    """In the night on which the clocks go back, an hour comes twice."""
    clock = day.clock(edge)
    return f"{clock:%H:%M}" + (_(" (2nd)") if clock.fold else "")


def when(day: OperatingDay, edge: int) -> str:
    """With the weekday, once past midnight."""
    clock = day.clock(edge)
    return clock_time(day, edge) + (f" ({in_words(clock, 'l')})" if clock.date() != day.date else "")


def line_times(day: OperatingDay, line: OrderLine) -> list[tuple[str, str]]:
    return [(when(day, block.start), when(day, block.stop)) for block in line.blocks()]


def line_notes(line: OrderLine) -> list[str]:
    notes = [_("Suspended.")] if line.is_suspended else []
    notes += [] if line.windows else [_("Do not turn on.")]
    for rule, name, hours in line.causes or ():
        text = ngettext("%(hours)s h not served: %(cause)s.", "%(hours)s h not served: %(cause)s.", hours)
        notes.append(text % {"hours": hours, "cause": cause_in_words(rule, name)})
    return notes


def long_date(date: dt.date) -> str:
    return f"{in_words(date, 'l')}, {date_format(date, 'SHORT_DATE_FORMAT')}"


def schedule_notes(district: District, schedule: Schedule) -> list[str]:
    """What every order of the day must say."""
    notes = [_("DEMONSTRATION: this is not a real order.")] if district.sample else []
    if schedule.reused_from:
        text = _("The day's demand did not arrive in time, so these hours repeat those of %(date)s.")
        notes.append(text % {"date": date_format(schedule.reused_from, "SHORT_DATE_FORMAT")})
    return notes


def restriction_notes(schedule: Schedule) -> list[str]:
    """All that held on the day."""
    return [_restriction_in_words(schedule.day, StoredRestriction(**stored)) for stored in schedule.restrictions]


def restriction_notes_on(schedule: Schedule, canal_id: int | None) -> list[str]:
    """Those that held for a lot on this canal."""
    restrictions = (StoredRestriction(**stored) for stored in schedule.restrictions)
    return [
        _restriction_in_words(schedule.day, restriction)
        for restriction in restrictions
        if restriction.canal_ids is None or canal_id in restriction.canal_ids
    ]


def _restriction_in_words(day: OperatingDay, restriction: StoredRestriction) -> str:
    of_a_canal = {
        "canal-shut": _("Canal %(canal)s shut"),
        "flow-cut": _("Flow of canal %(canal)s cut by %(amount)s per cent"),
        "flow-limit": _("Flow of canal %(canal)s limited to %(amount)s m³/h"),
    }
    of_the_district = {
        "no-abstraction": _("No abstraction"),
        "flow-cut": _("The district's flow cut by %(amount)s per cent"),
        "flow-limit": _("The district's flow limited to %(amount)s m³/h"),
        "volume-cut": _("The district's volume cut by %(amount)s per cent"),
    }
    text = (of_a_canal if restriction.canal_name else of_the_district)[restriction.kind]
    what = text % {"canal": restriction.canal_name, "amount": figure(restriction.amount)}
    stretches = (
        f"{when(day, block.start)}–{when(day, block.stop)}" for block in blocks_in(mask_of(restriction.windows))
    )
    times = _("all day") if len(restriction.windows) == day.window_count else ", ".join(stretches)
    return f"{what}, {times}: {restriction.reason.rstrip('.')}." if restriction.reason else f"{what}, {times}."


def lot_given_up(name: str) -> str:
    text = _(
        "%(lot)s is no longer registered in your name, so its orders are not for you. "
        "If that is wrong, tell the district's office."
    )
    return text % {"lot": name}


def order_link(site: str, order: ServiceOrder) -> str:
    """It names the version, so that the page can tell whoever holds an old paper that it was replaced."""
    holder, query = (
        order.farmer or order.property.farmer or order.property,
        {"d": order.schedule.date, "v": order.schedule.version},
    )
    return site + reverse("farmer", args=[holder.link_key], query=query)


def orders_as_text(district: District, orders: Sequence[ServiceOrder], link: str) -> str:
    """One farmer's orders of one day."""
    schedule = orders[0].schedule
    parts = [
        district.name,
        _("Irrigation of %(date)s") % {"date": long_date(schedule.date)},
        *schedule_notes(district, schedule),
    ]
    for order in orders:
        title = _("%(lot)s: order no. %(number)s, version %(version)s")
        parts += ["", title % {"lot": order.property_name, "number": order.number, "version": schedule.version}]
        parts += [_("This order replaces the earlier one.")] * order.is_replacement
        parts += restriction_notes_on(schedule, order.canal_key)
        parts += [_("No irrigation on this day.")] * (not order.hours)
        for line in order.lines.all():
            times = [
                _("turn on %(on)s, turn off %(off)s") % {"on": on, "off": off}
                for on, off in line_times(schedule.day, line)
            ]
            depth = [f"{figure(round(line.depth_mm, 1))} mm"] if line.depth_mm else []
            parts.append(
                f"{line.sector_name}: "
                + " ".join(filter(None, ["; ".join(times + depth) + "." * bool(times), *line_notes(line)]))
            )
    return "\n".join([*parts, "", link]).strip()
