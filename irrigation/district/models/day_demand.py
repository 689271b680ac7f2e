from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.packing import Pack, PackableDay
from irrigation.district.models.register import PumpFigures, Sector

MAX_FILE_NAME = 255


class Upload(models.Model):
    """A file as it was sent."""

    class Kind(models.TextChoices):
        DEMAND = "demand", _("Demand")
        STANDING = "standing", _("Weekly demand")
        REGISTER = "register", _("Register")
        WEATHER = "weather", _("Weather")

    kind = models.CharField(max_length=16, choices=Kind)
    name = models.CharField(max_length=MAX_FILE_NAME)
    sender = models.CharField(max_length=150)
    sent_at = models.DateTimeField(default=timezone.now)
    date = models.DateField(null=True, blank=True)  # of the demand
    is_imported = models.BooleanField(default=True)  # false while its preview waits for an answer
    names_farmers = models.BooleanField(default=False)
    doubts = models.JSONField(default=list)  # reasons to think that it was the wrong file
    packed = models.BinaryField(null=True)  # by zlib; null if it had to go whole with a farmer's personal data
    is_redacted = models.BooleanField(default=False)  # written anew, without the farmers who were erased


class ColumnName(models.Model):
    """What a title of the district's own means. An empty `field` leaves the column unread."""

    kind = models.CharField(max_length=16, choices=Upload.Kind)
    title = models.CharField(max_length=200)
    field = models.CharField(max_length=32, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["kind", "title"], name="one_meaning_a_title")]

    @classmethod
    def fields_by_title(cls, kind: str) -> dict[str, str]:
        return dict(cls.objects.filter(kind=kind).values_list("title", "field"))


class DayDemand(PackableDay):
    """The demand of one operating day. `digest` changes whenever what its rows ask does."""

    HAS_A_SHEET = models.Q(upload__isnull=False) | models.Q(copied_from__isnull=False)

    date = models.DateField(unique=True)
    digest = models.CharField(max_length=64)
    updated_at = models.DateTimeField()
    upload = models.ForeignKey(Upload, models.PROTECT, null=True, blank=True, related_name="+")
    reused_from = models.DateField(null=True, blank=True)
    copied_from = models.DateField(null=True, blank=True)  # by an operator; the copy counts as the day's sheet
    weather_until = models.DateField(null=True, blank=True)  # set where it was computed without fresh weather

    @property
    def has_a_sheet(self) -> bool:
        return bool(self.upload_id or self.copied_from)

    @property
    def rows(self) -> "models.QuerySet[SectorDemand]":
        self.unpack()
        return self.rows_in_table()

    def rows_in_table(self) -> "models.QuerySet[SectorDemand]":
        return SectorDemand.objects.filter(day=self)


class PackedDemand(Pack):
    day = models.OneToOneField(DayDemand, models.CASCADE, primary_key=True, related_name="pack")


class SectorDemand(PumpFigures):
    """A sector's minutes on one day, with the flow and power of that day: the register may have changed since."""

    class Origin(models.IntegerChoices):
        IMPORTED = 1, _("imported")
        TYPED = 2, _("typed")
        COMPUTED = 3, _("computed")
        REUSED = 4, _("reused")
        COPIED = 5, _("copied")
        # These two are worked out when the day is read, and never stored.
        WEEKLY = 6, _("weekly")
        REQUESTED = 7, _("requested")

    day = models.ForeignKey(DayDemand, models.CASCADE, related_name="+", db_index=False)
    sector = models.ForeignKey(Sector, models.PROTECT, related_name="demands")
    minutes = models.PositiveSmallIntegerField()
    hours = models.PositiveSmallIntegerField()  # the minutes, rounded up
    origin = models.PositiveSmallIntegerField(choices=Origin)
    sheet_minutes = models.PositiveSmallIntegerField(null=True, blank=True)  # what typed minutes stand in place of

    class Meta(PumpFigures.Meta):
        constraints = [
            *PumpFigures.Meta.constraints,
            models.UniqueConstraint(fields=["day", "sector"], name="one_demand_a_sector_and_day"),
            models.CheckConstraint(condition=models.Q(hours__lte=24), name="hours_fit_in_a_day"),
        ]
