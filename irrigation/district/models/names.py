"""Names that old sheets may still use."""

from django.db import models

from irrigation.district.models.register import Farmer, Property, Sector
from irrigation.spreadsheets.records import MAX_NAME


class FormerName(models.Model):
    """What a farmer, a property or a sector was once called. One of the three is set."""

    farmer = models.ForeignKey(Farmer, models.CASCADE, null=True, blank=True, related_name="former_names")
    property = models.ForeignKey(Property, models.CASCADE, null=True, blank=True, related_name="former_names")
    sector = models.ForeignKey(Sector, models.CASCADE, null=True, blank=True, related_name="former_names")
    name = models.CharField(max_length=MAX_NAME)
    is_guess = models.BooleanField(default=False)  # a sheet's variant of the name, which the register never had

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class ErasedDigest(models.Model):
    """Recognises an erased name or contact in a sheet. The salt is here, so that it survives a change of secret key."""

    farmer = models.ForeignKey(Farmer, models.SET_NULL, null=True, blank=True, related_name="erased_digests")
    salt = models.CharField(max_length=32)
    digest = models.CharField(max_length=64)
