"""Ask for a study of the discount hours, follow it, read it and act on it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.district.current import the_district
from irrigation.district.discount_hours.placements import suggested_placements
from irrigation.district.models import DiscountRule, Property
from irrigation.district.operating_day import DAY, coming_date
from irrigation.district.record_changes import record_digest, save_record
from irrigation.formatting.dates import date_text
from irrigation.refusal import RefusalError
from irrigation.web.downloads import download, spreadsheet
from irrigation.web.model_forms import editable_fields, model_form_class, posted_data
from irrigation.web.paging import page_of
from irrigation.web.query_parameters import number_of
from irrigation.web.search import matching, search_of
from scheduling.discount_study.applying import apply_study, first_free_date
from scheduling.discount_study.charts import flow_chart, saving_chart
from scheduling.discount_study.findings import Findings
from scheduling.discount_study.lot_selection import LotSelection, changing_lots
from scheduling.discount_study.request_pdf import requests_pdf
from scheduling.discount_study.requests import request_study, stop_study
from scheduling.discount_study.sheet import choices_table
from scheduling.models import DiscountStudy
from scheduling.tasks import dispatch_study
from scheduling.views.discount_forms import ApplyForm, StudyForm

USUAL_PERIOD_DAYS = 28
STUDIES_A_PAGE = 10
LOTS_A_PAGE = 25
LOTS_NAMED = 8  # of those that would pay more, at the top of the page


@never_cache
def study_list(request: HttpRequest) -> HttpResponse:
    rule = DiscountRule.current()
    form = StudyForm(posted_data(request), initial=_usual_study(rule))
    if form.is_valid():
        with _faults_on(form):
            study = request_study(DiscountStudy(author=request.user.get_username(), **form.cleaned_data))
            dispatch_study(study)
            return redirect("discount-study", study.pk)
    page = page_of(request, DiscountStudy.objects.order_by("-pk"), STUDIES_A_PAGE)
    rows = [(study, Findings(study) if study.state == DiscountStudy.State.DONE else None) for study in page]
    context = {"form": form, "rule": rule, "page": page, "rows": rows}
    return render(request, "scheduling/discount_studies.html", context)


def _usual_study(rule: DiscountRule) -> dict[str, Any]:
    """The lots that could not change last time still cannot."""
    last_day = coming_date(the_district(), timezone.now())
    fixed_ids = set(DiscountStudy.objects.order_by("-pk").values_list("fixed_lots", flat=True).first() or ())
    fixed = [name for pk, name in Property.objects.values_list("pk", "name") if pk in fixed_ids] if fixed_ids else []
    return {
        "first_day": last_day - (USUAL_PERIOD_DAYS - 1) * DAY,
        "last_day": last_day,
        "placements": "\n".join(suggested_placements(rule)),
        "fixed_lots": "\n".join(fixed),
    }


@contextmanager
def _faults_on(form: forms.BaseForm) -> Iterator[None]:
    """Show a refusal on the form, which keeps what was typed."""
    try:
        yield
    except RefusalError as refusal:
        form.add_error(None, str(refusal))
    except ValidationError as error:
        form.add_error(None, error.messages)


def discount_rule(request: HttpRequest) -> HttpResponse:
    rule = DiscountRule.current()
    seen = request.POST.get("seen", "") if request.POST else record_digest(rule)
    form = model_form_class(DiscountRule, editable_fields(DiscountRule))(posted_data(request), instance=rule)
    if form.is_valid():
        with _faults_on(form):
            save_record(rule, request.user.get_username(), seen=seen)
            messages.success(request, _("Saved."))
            return redirect("discount-studies")
    return render(request, "scheduling/discount_rule.html", {"form": form, "seen": seen})


@never_cache
def study_page(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(DiscountStudy, pk=pk)
    if study.state != DiscountStudy.State.DONE:
        return render(request, "scheduling/discount_study.html", {"study": study})
    form = ApplyForm(posted_data(request), initial={"date": first_free_date(the_district())})
    if form.is_valid():
        with _faults_on(form):
            _apply(request, study, form.cleaned_data)
            return redirect("discount-study", pk)
    context = {"study": study, "form": form} | _findings_context(request, Findings(study))
    return render(request, "scheduling/discount_study.html", context)


def _apply(request: HttpRequest, study: DiscountStudy, values: dict[str, Any]) -> None:
    selection = LotSelection(values["first"], values["lots"], values["left_out"])
    count = apply_study(study, values["date"], request.user.get_username(), selection)
    if not count:
        raise RefusalError(_("These lots have their new hours already."))
    text = ngettext(
        "%(count)s lot has its new hours from %(date)s.", "%(count)s lots have their new hours from %(date)s.", count
    )
    messages.success(request, text % {"count": count, "date": date_text(values["date"])})


def _findings_context(request: HttpRequest, findings: Findings) -> dict[str, Any]:
    only_paying_more = "paying-more" in request.GET
    lots = findings.lots_paying_more() if only_paying_more else findings.lots()
    page = page_of(request, matching(lots, search_of(request), "property__key", "property__farmer__key"), LOTS_A_PAGE)
    return {
        "findings": findings,
        "paying_more": [findings.of_lot(lot) for lot in findings.lots_paying_more()[:LOTS_NAMED]],
        "flow_chart": flow_chart(findings),
        "saving_chart": saving_chart(findings),
        "only_paying_more": only_paying_more,
        "search": search_of(request),
        "page": page,
        "rows": [findings.of_lot(lot) for lot in page],
    }


@require_POST
def end_study(request: HttpRequest, pk: int) -> HttpResponse:
    stop_study(get_object_or_404(DiscountStudy, pk=pk))
    return redirect("discount-study", pk)


def choices_file(request: HttpRequest, pk: int, form: str) -> FileResponse:
    """`form` is the file's format."""
    findings = Findings(get_object_or_404(DiscountStudy, pk=pk))
    return spreadsheet(choices_table(findings), f"discount-hours-{pk}", form)


def requests_file(request: HttpRequest, pk: int) -> FileResponse:
    lot_id = number_of(request, "lot")
    study = get_object_or_404(DiscountStudy, pk=pk)
    lots = changing_lots(study, LotSelection(number_of(request, "first") or None, [lot_id] if lot_id else []))
    return download(requests_pdf(the_district(), lots), f"discount-requests-{pk}", "pdf")
