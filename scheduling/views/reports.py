from typing import Any

from django import forms
from django.db.models import Sum
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from irrigation.district.models import Farmer, Property
from irrigation.district.operating_day import DAY
from irrigation.refusal import RefusalError
from irrigation.web.charts import Chart, Series
from irrigation.web.downloads import spreadsheet
from irrigation.web.form_fields import DateField
from irrigation.web.paging import page_of
from irrigation.web.search import matching, search_of
from scheduling.reports.period import SHEETS, Period

MOST_DAYS, LOTS_A_PAGE = 366, 12


class PeriodForm(forms.Form):
    first = DateField(label=_("From"))
    last = DateField(label=_("Until"))

    def __init__(self, request: HttpRequest) -> None:
        today = timezone.localdate()
        super().__init__({"first": str(today - 29 * DAY), "last": str(today + DAY)} | request.GET.dict())

    def clean(self) -> None:
        if (
            len(self.cleaned_data) == 2
            and not 0 <= (self.cleaned_data["last"] - self.cleaned_data["first"]).days < MOST_DAYS
        ):
            raise forms.ValidationError(_("A period ends after it starts, and is at most a year long."))


def reports(request: HttpRequest) -> HttpResponse:
    form = PeriodForm(request)
    context: dict[str, Any] = {"form": form, "search": search_of(request)}
    if form.is_valid() and (period := Period(**form.cleaned_data)).days:
        every_lot, search = Property.objects.select_related("farmer"), search_of(request)
        lots = matching(every_lot, search, "key", "farmer__key")
        if search:
            lots |= every_lot.filter(pk__in=period.lots_of(matching(Farmer.objects.all(), search, "key")))
        page = page_of(request, lots, LOTS_A_PAGE)
        names = ("volume_m3", "permitted_m3", "unserved_m3", "cost")
        totals = {name: sum(getattr(day, name) for day in period.days) for name in names}
        totals |= period.missed().aggregate(missed_m3=Sum("volume_m3"), missed_cost=Sum("cost"))
        context |= {"period": period, "page": page, "lots": period.properties(list(page)), "totals": totals}
        context |= _charts(period) | _lot_charts(list(context["lots"].rows))
    return render(request, "scheduling/reports.html", context)


def _lot_charts(rows: list[Any]) -> dict[str, Chart]:
    labels = [row[0][:12] for row in rows]
    costs = Series(gettext("Cost"), "bar", [float(row[4]) for row in rows])
    shares = Series(gettext("Hours in the cheap band (%)"), "second-bar", [row[5] for row in rows])
    return {
        "costs": Chart(gettext("Cost and cheap hours by lot"), labels, [costs]),
        "shares": Chart(shares.title, labels, [shares]),
    }


def _charts(period: Period) -> dict[str, Chart]:
    labels, hours = [f"{day.date:%d/%m}" for day in period.days], period.by_hour()

    def daily(title: str, style: str, name: str) -> Series:
        return Series(title, style, [float(getattr(day, name)) for day in period.days])

    volumes = [daily(gettext("Planned"), "bar", "volume_m3"), daily(gettext("Allowed"), "limit", "permitted_m3")]
    styles = {gettext("Mean"): "bar", gettext("Highest"): "line", gettext("Outorga"): "limit"}
    flows = [
        Series(*pair, values) for pair, values in zip(styles.items(), zip(*hours.values(), strict=True), strict=True)
    ]
    return {
        "volumes": Chart(gettext("Volume a day against the outorga, in m³"), labels, volumes),
        "unserved": Chart(
            gettext("Unserved water, in m³"), labels, [daily(gettext("Unserved"), "second-bar", "unserved_m3")]
        ),
        "flows": Chart(gettext("The pumping station's flow by hour, in m³/h"), list(hours), flows),
    }


def report_file(request: HttpRequest, name: str, form: str) -> FileResponse:
    period = PeriodForm(request)
    if name not in SHEETS:
        raise Http404
    if not period.is_valid():
        raise RefusalError(gettext("A period ends after it starts, and is at most a year long."))
    first, last = period.cleaned_data.values()
    return spreadsheet(SHEETS[name](Period(first, last)), f"{name}-{first}-{last}", form)
