"""The form with which a farmer or an operator makes a request."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from irrigation.district.models import District, Property, Sector, WaterRequest
from irrigation.refusal import RefusalError
from irrigation.web.form_fields import DateField
from scheduling.farmers.requests.answers import TooManyRequestsError, days_open_to_requests, make_request
from scheduling.views.demand_form import HoursField

FIELD_OF = {"property": "place", "sector": "place", "minutes": "hours"}  # for the faults of a request


class RequestForm(forms.Form):
    kind = forms.ChoiceField(label=_("What"), choices=WaterRequest.Kind)
    first_day = DateField(label=_("First day"))
    last_day = DateField(label=_("Last day"), required=False, help_text=_("Blank means that day alone."))

    def __init__(
        self, district: District, properties: Sequence[Property], data: Any, first_day: dt.date, now: dt.datetime
    ) -> None:
        super().__init__(data, initial={"first_day": first_day})
        self.now = now
        self.is_over_the_limit = False
        self.sectors = list(Sector.objects.filter(property__in=properties, retired=False).order_by("key", "pk"))
        self.places: dict[str, tuple[Property, Sector | None]] = {}
        labels = {}
        for property in properties:
            self.places[f"lot{property.pk}"] = property, None
            labels[f"lot{property.pk}"] = _("%(lot)s: all of it") % {"lot": property}
            for sector in self.sectors_of(property):
                self.places[f"sector{sector.pk}"] = property, sector
                labels[f"sector{sector.pk}"] = f"{property} / {sector}"
        self.fields["place"] = forms.ChoiceField(label=_("Where"), choices=list(labels.items()))
        self.fields["hours"] = HoursField(district, label=str(_("Hours a day")))
        self.fields["hours"].help_text = _("Not needed for “Do not irrigate”.")
        self.order_fields(["place", "kind", "hours"])
        first, last = days_open_to_requests(district, now)
        for name in "first_day", "last_day":
            self.fields[name].widget.attrs |= {"min": first.isoformat(), "max": last.isoformat()}

    def sectors_of(self, property: Property) -> list[Sector]:
        return [sector for sector in self.sectors if sector.property_id == property.pk]

    def clean(self) -> None:
        """“Do not irrigate” is chosen at first, so someone who only types hours would lose the day's water."""
        if self.cleaned_data.get("kind") == WaterRequest.Kind.SKIP and self.cleaned_data.get("hours"):
            self.add_error("kind", _("You gave hours with “Do not irrigate”. Choose what they are for, or clear them."))

    def submit(self, author: str) -> WaterRequest | None:
        """Return the request with its answer, or None if the form has errors to show."""
        if not self.is_valid():
            return None
        try:
            return make_request(self._request(author), self.now, is_from_a_form=True)
        except ValidationError as error:
            for name, faults in error.message_dict.items():
                self.add_error(FIELD_OF.get(name, name), ValidationError(faults))
        except RefusalError as refusal:
            self.is_over_the_limit = isinstance(refusal, TooManyRequestsError)
            self.add_error(None, str(refusal))
        return None

    def _request(self, author: str) -> WaterRequest:
        values = self.cleaned_data
        property, sector = self.places[values["place"]]
        if sector is None and values["kind"] != WaterRequest.Kind.SKIP and len(self.sectors_of(property)) == 1:
            [sector] = self.sectors_of(property)
        return WaterRequest(
            property=property,
            sector=sector,
            kind=values["kind"],
            first_day=values["first_day"],
            last_day=values["last_day"] or values["first_day"],
            minutes=values["hours"],
            author=author,
        )
