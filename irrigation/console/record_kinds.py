"""The catalogue of the kinds of record that have a list and a form."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from irrigation.console.record_editors import OutorgaEditor, PumpEditor, RecordEditor, SectorEditor, TariffEditor
from irrigation.district import models
from irrigation.district.models.records import Record


@dataclass(frozen=True, kw_only=True)
class RecordKind:
    slug: str  # names its routes, and its template if it has one
    section: str  # of the menu
    model: type[Record]
    columns: Sequence[str]  # a field's name or, as in a query, `relation__name`
    about: object  # what it is for and how to begin, shown above the list
    search_fields: Sequence[str] = ("key",)
    ordering: Sequence[str] = ()  # in place of the model's
    editor_class: type[RecordEditor] = RecordEditor

    @property
    def title(self) -> object:
        return self.model._meta.verbose_name_plural

    @property
    def noun(self) -> object:
        return self.model._meta.verbose_name


_ADD_OR_IMPORT = _("Add them here, or import the register or a day's demand under Files.")

RECORD_KINDS = [
    RecordKind(
        slug="lots",
        section="register",
        model=models.Property,
        columns=("name", "farmer", "canal", "tariff", "allowed_hours"),
        about=_ADD_OR_IMPORT,
        search_fields=("key", "farmer__key", "canal__key"),
    ),
    RecordKind(
        slug="sectors",
        section="register",
        model=models.Sector,
        columns=("name", "property", "flow_m3h", "power_kw", "pump", "crop", "area_ha", "allowed_hours", "priority"),
        about=_ADD_OR_IMPORT,
        search_fields=("key", "property__key", "crop__key"),
        ordering=("property__key", "key", "pk"),
        editor_class=SectorEditor,
    ),
    RecordKind(
        slug="pumps",
        section="register",
        model=models.Pump,
        columns=("name", "property", "in_order", "max_starts", "quiet_hours"),
        about=_("A pump appears here once a sector names it. What it leaves blank is as the district has it."),
        search_fields=("key", "property__key", "property__farmer__key"),
        ordering=("property__key", "key", "pk"),
        editor_class=PumpEditor,
    ),
    RecordKind(
        slug="farmers",
        section="register",
        model=models.Farmer,
        columns=("name", "code", "email", "phone"),
        about=_ADD_OR_IMPORT,
        search_fields=("key", "code", "email"),
    ),
    RecordKind(
        slug="canals",
        section="register",
        model=models.Canal,
        columns=("name", "parent", "capacity_m3h"),
        about=_("A lot draws through its canal and every canal above it. With none, the outorga is the only limit."),
    ),
    RecordKind(
        slug="crops",
        section="register",
        model=models.Crop,
        columns=("name", "kc_initial", "kc_middle", "kc_end", "root_m", "depletion_fraction", "allowed_hours"),
        about=_("The first figures are from FAO-56. Its stage lengths are not Brazilian: adjust them to the district."),
    ),
    RecordKind(
        slug="soils",
        section="register",
        model=models.Soil,
        columns=("name", "field_capacity", "wilting_point"),
        about=_("Demand is computed for a sector that has a crop, a soil, a planting date and an area."),
    ),
    RecordKind(
        slug="outorgas",
        section="rules",
        model=models.Outorga,
        columns=("name", "valid_from", "valid_until", "yearly_m3"),
        about=_("The water right, as it was granted. A day is planned only while one is valid."),
        editor_class=OutorgaEditor,
    ),
    RecordKind(
        slug="restrictions",
        section="rules",
        model=models.Restriction,
        columns=("kind", "amount", "canal", "starts", "ends", "hours", "weekday", "reason"),
        about=_(
            "Dated limits on top of the outorga: a scarcity order, a day with no abstraction, a canal under repair."
        ),
        search_fields=("reason", "canal__key"),
    ),
    RecordKind(
        slug="tariffs",
        section="rules",
        model=models.Tariff,
        columns=("series", "valid_from", "valid_until", "series__is_default"),
        about=_(
            "A day is planned only while a default tariff is valid. "
            "For new prices, add one of the same name with a later start."
        ),
        search_fields=("series__key",),
        editor_class=TariffEditor,
    ),
    RecordKind(
        slug="tariff-flags",
        section="rules",
        model=models.TariffFlag,
        columns=("name", "valid_from", "valid_until", "energy_price"),
        about=_("The flag adds its price to every kWh of every tariff."),
    ),
    RecordKind(
        slug="holidays",
        section="rules",
        model=models.Holiday,
        columns=("name", "date", "is_yearly"),
        about=_(
            "In Brazil, ANEEL's off-peak holidays are known already. State and town holidays are not among them. "
            "Add a day, such as 20 November, only if your electricity bill counts it."
        ),
    ),
    RecordKind(
        slug="stations",
        section="weather",
        model=models.Station,
        columns=("name", "place", "latitude", "altitude_m", "wind_height_m"),
        about=_("Importing a file from INMET makes its station. ET0 needs the latitude and the altitude."),
    ),
]
