from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from irrigation.api.fields import DayField
from irrigation.district.discount_hours.placements import MOST_PLACEMENTS, lawful_placements, suggested_placements
from irrigation.district.models import DiscountRule
from irrigation.spreadsheets.messages import excerpt, listing
from scheduling.discount_study.findings import Findings
from scheduling.discount_study.requests import MOST_LOTS, lots_named
from scheduling.models import DiscountStudy


class DiscountRuleSerializer(serializers.ModelSerializer[DiscountRule]):
    suggested_placements = serializers.SerializerMethodField()

    class Meta:
        model = DiscountRule
        fields = ["length_minutes", "step_minutes", "most_pieces", "barred_hours", "suggested_placements"]

    def get_suggested_placements(self, rule: DiscountRule) -> list[str]:
        return suggested_placements(rule)


class CurvePointSerializer(serializers.Serializer[Any]):
    lots_changed = serializers.IntegerField()
    cost = serializers.FloatField()
    saving = serializers.FloatField()
    unserved_m3 = serializers.FloatField()


class FindingsSerializer(serializers.Serializer[Any]):
    """Every figure is the mean of the measured days."""

    measured_days = serializers.ListField(child=serializers.DateField(), source="study.measured_dates")
    cost_before = serializers.FloatField(source="before.cost")
    cost_after = serializers.FloatField(source="after.cost")
    saving = serializers.FloatField(source="after.saving")
    curve = CurvePointSerializer(many=True)
    windows = serializers.ListField(child=serializers.CharField(), source="study.window_clocks")
    flows_before = serializers.ListField(child=serializers.FloatField())
    flows_after = serializers.ListField(child=serializers.FloatField())
    lots_paying_more = serializers.IntegerField(source="counts.paying_more")
    up_at_night_before = serializers.IntegerField(source="counts.up_at_night_before")
    no_longer_up_at_night = serializers.IntegerField(source="counts.no_longer_up_at_night")
    newly_up_at_night = serializers.IntegerField(source="counts.newly_up_at_night")


class StudySerializer(serializers.ModelSerializer[DiscountStudy]):
    state = serializers.CharField(help_text="queued, running, done, failed or cancelled.")
    placements = serializers.ListField(child=serializers.CharField())
    fixed_lot_ids = serializers.ListField(child=serializers.IntegerField(), source="fixed_lots")
    choosing_days = serializers.ListField(child=serializers.DateField())
    held_back_days = serializers.ListField(child=serializers.DateField())
    error = serializers.CharField(source="error_for_author", allow_blank=True)
    findings = serializers.SerializerMethodField()

    class Meta:
        model = DiscountStudy
        fields = [
            "id",
            "state",
            "progress",
            "error",
            "first_day",
            "last_day",
            "placements",
            "fixed_lot_ids",
            "most_lots",
            "choosing_days",
            "held_back_days",
            "lots_changing",
            "findings",
        ]

    @extend_schema_field(FindingsSerializer(allow_null=True))
    def get_findings(self, study: DiscountStudy) -> dict[str, Any] | None:
        return FindingsSerializer(Findings(study)).data if study.state == DiscountStudy.State.DONE else None


class KnownFieldsSerializer(serializers.Serializer[Any]):
    """For a request in which a field narrows what is done, so that a misspelt one must not be passed over."""

    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        if unknown := [excerpt(name) for name in data if name not in self.fields]:
            message = _("There is no such field. The fields are: %(names)s.") % {"names": ", ".join(self.fields)}
            raise serializers.ValidationError({listing(unknown): [message]})
        return values


class NewStudySerializer(KnownFieldsSerializer):
    first_day = DayField()
    last_day = DayField()
    placements = serializers.ListField(
        child=serializers.CharField(),
        max_length=MOST_PLACEMENTS,
        required=False,
        help_text="Such as `06:00-10:00, 12:00-16:30`. By default, those that the rule suggests.",
    )
    fixed_lots = serializers.ListField(child=serializers.CharField(), required=False, help_text="By name.")
    most_lots = serializers.IntegerField(min_value=1, max_value=MOST_LOTS, required=False, allow_null=True)

    def validate_fixed_lots(self, names: list[str]) -> list[int]:
        return lots_named(names)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        rule = DiscountRule.current()
        return values | {"placements": lawful_placements(rule, values.get("placements", suggested_placements(rule)))}


class StudiedLotSerializer(serializers.Serializer[Any]):
    """Costs and volumes are for a day. The nights are among the measured days."""

    rank = serializers.IntegerField(allow_null=True, help_text="Null for a lot that should not change.")
    property = serializers.CharField()
    hours_before = serializers.CharField(allow_blank=True)
    hours_after = serializers.CharField(allow_blank=True)
    cost_before = serializers.FloatField()
    cost_after = serializers.FloatField()
    saving = serializers.FloatField()
    m3_before = serializers.FloatField()
    m3_after = serializers.FloatField()
    nights_before = serializers.IntegerField()
    nights_after = serializers.IntegerField()
    applied_from = serializers.DateField(allow_null=True)


class FirstLotsSerializer(serializers.Serializer[Any]):
    first = serializers.IntegerField(
        min_value=1, max_value=MOST_LOTS, required=False, help_text="Only so many, from the top of the list."
    )


class ApplyStudySerializer(KnownFieldsSerializer, FirstLotsSerializer):
    date = DayField()
    lots = serializers.ListField(
        child=serializers.CharField(), required=False, allow_empty=False, help_text="Only these, by name."
    )
    left_out = serializers.ListField(child=serializers.CharField(), required=False, help_text="Not these, by name.")

    def validate_left_out(self, names: list[str]) -> list[int]:
        return lots_named(names)

    def validate_lots(self, names: list[str]) -> list[int]:
        return lots_named(names)


class AppliedSerializer(serializers.Serializer[Any]):
    lots_changed = serializers.IntegerField()
