from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, status, views
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.api.authentication import author_of
from irrigation.api.options import read_options
from irrigation.district.current import the_district
from irrigation.district.models import DiscountRule
from irrigation.district.record_changes import save_record
from irrigation.web.downloads import CONTENT_TYPES, download
from scheduling.api.discount_serializers import (
    AppliedSerializer,
    ApplyStudySerializer,
    DiscountRuleSerializer,
    FirstLotsSerializer,
    NewStudySerializer,
    StudiedLotSerializer,
    StudySerializer,
)
from scheduling.discount_study.applying import apply_study
from scheduling.discount_study.findings import Findings
from scheduling.discount_study.lot_selection import LotSelection, changing_lots
from scheduling.discount_study.request_pdf import requests_pdf
from scheduling.discount_study.requests import request_study, stop_study
from scheduling.models import DiscountStudy, StudiedLot
from scheduling.tasks import dispatch_study


class DiscountRuleDetail(views.APIView):
    @extend_schema(responses=DiscountRuleSerializer)
    def get(self, request: Request) -> Response:
        """Where the irrigator's discount may lie."""
        return Response(DiscountRuleSerializer(DiscountRule.current()).data)

    @extend_schema(request=DiscountRuleSerializer, responses=DiscountRuleSerializer)
    def patch(self, request: Request) -> Response:
        serializer = DiscountRuleSerializer(data=request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        rule = DiscountRule.current()
        vars(rule).update(serializer.validated_data)
        save_record(rule, author_of(request))
        return Response(DiscountRuleSerializer(rule).data)


class StudyView(generics.GenericAPIView[DiscountStudy]):
    queryset = DiscountStudy.objects.order_by("-pk")
    serializer_class = StudySerializer


class StudyList(StudyView, generics.ListAPIView[DiscountStudy]):
    @extend_schema(request=NewStudySerializer, responses={202: StudySerializer})
    def post(self, request: Request) -> Response:
        """Queue a study of which discount hours each lot should ask for. One runs at a time."""
        serializer = NewStudySerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        study = request_study(DiscountStudy(author=author_of(request), **serializer.validated_data))
        dispatch_study(study)
        location = reverse("api-discount-study", args=[study.pk])
        return Response(StudySerializer(study).data, status.HTTP_202_ACCEPTED, headers={"Location": location})


class StudyDetail(StudyView, generics.RetrieveAPIView[DiscountStudy]):
    """Its state and progress and, once it is done, its findings."""


class StopStudy(StudyView):
    @extend_schema(request=None)
    def post(self, request: Request, pk: int) -> Response:
        """End it now. It is done if it has measured a day, and otherwise cancelled."""
        stop_study(self.get_object())
        return Response(StudySerializer(self.get_object()).data)


class StudiedLotList(generics.ListAPIView[StudiedLot]):
    queryset = StudiedLot.objects.none()  # names the model for the schema
    serializer_class = StudiedLotSerializer

    def get(self, request: Request, pk: int) -> Response:
        """Every lot, the most useful changes first."""
        findings = Findings(get_object_or_404(DiscountStudy, pk=pk))
        lots = [findings.of_lot(lot) for lot in self.paginate_queryset(findings.lots()) or ()]
        return self.get_paginated_response(StudiedLotSerializer(lots, many=True).data)


class RequestsPdf(StudyView):
    @extend_schema(parameters=[FirstLotsSerializer], responses={(200, CONTENT_TYPES["pdf"]): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """A request to the utility for each farmer to sign."""
        first = read_options(request, FirstLotsSerializer).get("first")
        lots = changing_lots(self.get_object(), LotSelection(first))
        return download(requests_pdf(the_district(), lots), f"discount-requests-{pk}", "pdf")


class ApplyStudy(StudyView):
    @extend_schema(request=ApplyStudySerializer, responses=AppliedSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Put lots on their new hours from a date: all, the first so many, or those named. A repeat changes none."""
        serializer = ApplyStudySerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        values = serializer.validated_data
        selection = LotSelection(values.get("first"), values.get("lots", ()), values.get("left_out", ()))
        count = apply_study(self.get_object(), values["date"], author_of(request), selection)
        return Response({"lots_changed": count})
