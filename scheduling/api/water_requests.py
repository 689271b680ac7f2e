from typing import Any, TypeVar

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, generics, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.api.authentication import author_of
from irrigation.api.fields import DayField
from irrigation.district.current import the_district
from irrigation.district.models import Property, Sector, WaterRequest
from irrigation.district.models.records import name_key
from irrigation.spreadsheets.cells import as_cell
from irrigation.spreadsheets.records import MAX_NAME
from irrigation.spreadsheets.registered_names import plain_name
from scheduling.farmers.requests.answers import RATE_SPAN, TooManyRequestsError, make_request, withdraw_request

Named = TypeVar("Named", Property, Sector)


class NewWaterRequestSerializer(serializers.Serializer[Any]):
    property = serializers.CharField(max_length=MAX_NAME, help_text="Its name.")
    sector = serializers.CharField(
        max_length=MAX_NAME,
        required=False,
        allow_null=True,
        allow_blank=True,
        help_text="Its name. A skip with none covers the property.",
    )
    kind = serializers.ChoiceField(WaterRequest.Kind.values)
    first_day = DayField()
    last_day = DayField(required=False, allow_null=True, help_text="By default the first. At most 14 days ahead.")
    minutes = serializers.IntegerField(required=False, allow_null=True, help_text="A day. A skip needs none.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        the_district()  # refuses while there is none
        property = _by_name(Property.objects.all(), values["property"], "property")
        sector = _by_name(property.sectors.all(), values["sector"], "sector") if values.get("sector") else None
        return values | {
            "property": property,
            "sector": sector,
            "last_day": values.get("last_day") or values["first_day"],
        }


def _by_name(records: QuerySet[Named], name: str, field: str) -> Named:
    """In any case, and without its accents if that leaves no doubt."""
    name = as_cell(name)
    alike = [record for record in records.filter(key=name_key(name)) if plain_name(record.name) == plain_name(name)]
    found = [record for record in alike if record.name.casefold() == name.casefold()] or alike
    if len(found) != 1:
        raise serializers.ValidationError({field: _("Nothing in the register is called “%(name)s”.") % {"name": name}})
    return found[0]


class WaterRequestSerializer(serializers.ModelSerializer[WaterRequest]):
    property = serializers.CharField(source="property.name")
    sector = serializers.CharField(source="sector.name", allow_null=True)

    class Meta:
        model = WaterRequest
        fields = [
            "id",
            "property",
            "sector",
            "kind",
            "first_day",
            "last_day",
            "minutes",
            "state",
            "reason",
            "author",
            "made_at",
            "decided_by",
            "decided_at",
        ]


class WaterRequestView(generics.GenericAPIView[WaterRequest]):
    queryset = WaterRequest.objects.select_related("property", "sector").order_by("-pk")
    serializer_class = WaterRequestSerializer


class WaterRequestList(WaterRequestView, generics.ListAPIView[WaterRequest]):
    filterset_fields = {"state": ["exact"], "property": ["exact"], "first_day": ["lte"], "last_day": ["gte"]}

    @extend_schema(request=NewWaterRequestSerializer, responses={201: WaterRequestSerializer})
    def post(self, request: Request) -> Response:
        """Ask to skip, set or add time. The answer is in `state` and `reason`. An issued day is then replanned."""
        serializer = NewWaterRequestSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        try:
            made = make_request(WaterRequest(author=author_of(request), **serializer.validated_data), timezone.now())
        except TooManyRequestsError as refusal:
            raise exceptions.Throttled(RATE_SPAN.total_seconds(), str(refusal)) from None
        return Response(WaterRequestSerializer(made).data, status.HTTP_201_CREATED)


class WaterRequestDetail(WaterRequestView, generics.RetrieveAPIView[WaterRequest]):
    def delete(self, request: Request, pk: int) -> Response:
        """Withdraw it. It stays on record, and days that are over keep what it did to them."""
        withdraw_request(self.get_object(), author_of(request), timezone.now())
        return Response(status=status.HTTP_204_NO_CONTENT)
