"""The form of each kind of event. A valid one holds the event, not saved, as it was stated."""

import datetime as dt
import hashlib
import re
from collections import defaultdict
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Prefetch
from django.utils.translation import gettext_lazy as _

from irrigation.district.models import Canal, District, Event, Farmer, Property, Pump, Sector
from irrigation.district.models.events import MAX_REASON, MOST_DAYS, WHOLE, EventKind
from irrigation.district.models.records import Record, name_key
from irrigation.district.operating_day import HOUR, MINUTE, running_date
from irrigation.spreadsheets.cells import as_cell
from irrigation.spreadsheets.durations import clock_minutes
from irrigation.spreadsheets.records import MAX_NAME
from irrigation.web.form_fields import DateField, DateTimeField, NumberField
from scheduling.events.validation import check_can_be_recorded, completed, recorded_already
from scheduling.planning.planned_day import day_of

CHOICES_LIST = "choices"  # the id of the page's datalist
WHOLE_DISTRICT = _("The whole district")
WITH_BRANCHES = _("With its branches.")
MOST_HOURS = 24 * MOST_DAYS - 1
HOURS_UNIT = re.compile(r"(?<=[0-9]) ?(h|hs|horas?|hours?) *$", re.IGNORECASE)

Place = dict[str, Property | Pump | Sector]  # an event's fields


class EventForm(forms.Form):
    """Its fields are the event's, unless `event_fields` says otherwise."""

    kind: ClassVar[EventKind]
    reason = forms.CharField(
        label=_("Why"), required=False, max_length=MAX_REASON, help_text=_("It is printed on the orders.")
    )

    def __init__(self, data: Any, district: District, date: dt.date, now: dt.datetime) -> None:
        """`date` is that of the day's page from which it was opened."""
        self.district, self.now = district, now
        self.today = running_date(district, now)
        self.date = max(date, self.today)
        super().__init__(data, initial=self.defaults())
        self.order_fields([name for name in self.fields if name != "reason"])

    def defaults(self) -> dict[str, object]:
        return {"first_day": self.date}

    def event_fields(self) -> dict[str, Any]:
        return self.cleaned_data

    def choices(self) -> list[str]:
        """What the browser suggests for the field that names a lot."""
        return []

    def clean(self) -> None:
        if self.errors:
            return
        self.stated = Event(kind=self.kind, **self.event_fields())
        self.event = completed(self.district, self.stated)
        if not recorded_already(self.event):
            check_can_be_recorded(self.district, self.event, self.now)

    def digest(self) -> str:
        """The preview carries it, so that only what was previewed is confirmed. The reason may still change."""
        typed = [self.data.get(name, "") for name in self.fields if name != "reason"]
        return hashlib.sha256(repr(typed).encode()).hexdigest()


class RainForm(EventForm):
    kind = EventKind.RAIN
    canal = forms.ModelChoiceField(
        Canal.objects.all(), label=_("Where"), required=False, empty_label=WHOLE_DISTRICT, help_text=WITH_BRANCHES
    )
    percent = forms.IntegerField(
        label=_("Part called off (%)"),
        min_value=1,
        max_value=WHOLE,
        initial=WHOLE,
        help_text=_("Of each sector's time in the day. What has run counts towards the rest."),
    )
    first_day = DateField(label=_("First day"))
    last_day = DateField(label=_("Last day"), required=False, help_text=_("Blank means one day."))


class ClosureHoursField(NumberField):
    """Takes `6h`, `1:30` and `1h30` as well as a number."""

    def to_python(self, value: object) -> Any:
        if not isinstance(value, str):
            return super().to_python(value)
        minutes = clock_minutes(value.strip())
        return super().to_python(HOURS_UNIT.sub("", value)) if minutes is None else minutes / (HOUR // MINUTE)


class ClosureForm(EventForm):
    canal = forms.ModelChoiceField(Canal.objects.all(), label=_("Canal"), help_text=WITH_BRANCHES)
    starts = DateTimeField(label=_("From"))
    hours = ClosureHoursField(label=_("For how many hours"), required=False, min_value=0, max_value=MOST_HOURS)
    ends = DateTimeField(label=_("Or until"), required=False)

    def defaults(self) -> dict[str, object]:
        return {"starts": max(self.now, day_of(self.district, self.date).starts_at).astimezone(self.district.zone)}

    def event_fields(self) -> dict[str, Any]:
        fields = dict(self.cleaned_data)
        minutes = round((fields.pop("hours") or 0) * (HOUR // MINUTE))
        if minutes and fields["ends"]:
            raise ValidationError({"hours": _("Give the hours or the end, not both.")})
        if not minutes and not fields["ends"]:
            raise ValidationError({"hours": _("Say for how many hours, or until when.")})
        if minutes:
            Record.clean(Event(starts=fields["starts"]))  # its year, before anything is added to it
            fields["ends"] = fields["starts"].astimezone(dt.UTC) + minutes * MINUTE
        return fields


class CanalShutForm(ClosureForm):
    kind = EventKind.CANAL_SHUT


class PowerCutForm(ClosureForm):
    kind = EventKind.POWER_CUT
    canal = forms.ModelChoiceField(
        Canal.objects.all(), label=_("Where"), required=False, empty_label=WHOLE_DISTRICT, help_text=WITH_BRANCHES
    )


class PropertyEventForm(EventForm):
    """The lot is typed, with the browser's suggestions: a list of thousands is no help."""

    def choices(self) -> list[str]:
        return list(self.places)

    @cached_property
    def places(self) -> dict[str, Place]:
        return {property.name: {"property": property} for property in Property.objects.filter(retired=False)}

    def clean_property(self) -> Place:
        typed = as_cell(self.cleaned_data["property"])
        if typed in self.places:
            return self.places[typed]
        alike = [place for name, place in self.places.items() if name_key(name) == name_key(typed)]
        if len(alike) != 1:
            raise ValidationError(_("Nothing has exactly this name. Type a part of it, and choose from the list."))
        return alike[0]


class PumpBrokenForm(PropertyEventForm):
    kind = EventKind.PUMP_BROKEN
    property = forms.CharField(
        label=_("Lot or pump"),
        widget=forms.TextInput({"list": CHOICES_LIST, "autocomplete": "off"}),
        help_text=_("A lot's name alone stands for all its pumps."),
    )
    first_day = DateField(label=_("First day"))
    last_day = DateField(label=_("Last day without it"), help_text=_("It comes back by itself on the day after."))

    def defaults(self) -> dict[str, object]:
        return {"first_day": self.today}

    @cached_property
    def places(self) -> dict[str, Place]:
        """Each lot and, if it has several, its pumps. A sector that names none has one of its own."""
        parts = defaultdict[int, list[Pump | Sector]](list)
        for pump in Pump.objects.all():
            parts[pump.property_id].append(pump)
        for sector in Sector.objects.filter(pump="", retired=False).only("name", "property").order_by("key"):
            parts[sector.property_id].append(sector)
        places: dict[str, Place] = {}
        for property in Property.objects.filter(retired=False):
            places[property.name] = {"property": property}
            for part in parts[property.pk]:
                field = "pump" if isinstance(part, Pump) else "sector"
                places.setdefault(f"{property} / {part}", {"property": property, field: part})
        return places

    def event_fields(self) -> dict[str, Any]:
        return {**self.cleaned_data, **self.cleaned_data["property"]}


class FarmerChoice(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, farmer: Farmer) -> str:
        """With what tells namesakes apart."""
        marks = [farmer.code, *(property.name for property in farmer.properties.all())]
        return f"{farmer} ({', '.join(filter(None, marks))})" if any(marks) else str(farmer)


class LotSoldForm(PropertyEventForm):
    kind = EventKind.LOT_SOLD
    property = forms.CharField(label=_("Lot"), widget=forms.TextInput({"list": CHOICES_LIST, "autocomplete": "off"}))
    first_day = DateField(label=_("The buyer's first day"))
    buyer = FarmerChoice(
        Farmer.objects.filter(is_erased=False).prefetch_related(
            Prefetch("properties", Property.objects.only("name", "farmer"))
        ),
        label=_("Buyer"),
        required=False,
        empty_label=_("A new farmer"),
    )
    name = forms.CharField(label=_("The new farmer's name"), required=False, max_length=MAX_NAME)
    phone = forms.CharField(label=_("The new farmer's phone"), required=False, max_length=MAX_NAME)
    email = forms.CharField(label=_("The new farmer's e-mail"), required=False, max_length=MAX_NAME)

    def event_fields(self) -> dict[str, Any]:
        fields = {**self.cleaned_data, **self.cleaned_data["property"]}
        new_farmer = {name: fields.pop(name) for name in ("name", "phone", "email")}
        if fields["buyer"] and any(new_farmer.values()):
            raise ValidationError({"buyer": _("Choose a farmer or describe a new one, not both.")})
        if not fields["buyer"] and not new_farmer["name"]:
            raise ValidationError({"name": _("Choose the buyer, or type the name of a new farmer.")})
        if not fields["buyer"]:
            fields["buyer"] = Farmer(**new_farmer)
            fields["buyer"].full_clean()
        return fields


FORM_BY_KIND: dict[str, type[EventForm]] = {
    form.kind: form for form in (RainForm, CanalShutForm, PumpBrokenForm, PowerCutForm, LotSoldForm)
}
