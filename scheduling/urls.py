from django.urls import include, path

from scheduling.views import day, drafts, farmer, orders, reports, runs, status, typed_demand

of_a_day = [
    path("", day.day, name="day"),
    path("runs/", runs.start_run, name="start-run"),
    path("what-if/", runs.what_if, name="what-if"),
    path("demand/", typed_demand.demand, name="demand"),
    path("sectors/<id:sector_id>/", drafts.move, name="move"),
    path("draft/", drafts.settle_draft, name="settle-draft"),
    path("versions/", drafts.versions, name="versions"),
    path("versions/<id:version>/again/", drafts.go_back, name="go-back"),
    path("orders/", orders.order_list, name="orders"),
    path("orders.pdf", orders.all_orders, name="all-orders"),
    path("orders/<id:property_id>.pdf", orders.one_order, name="one-order"),
    path("orders/<id:property_id>/missed/", orders.mark_missed, name="mark-missed"),
    path("timetable.pdf", orders.timetable_file, name="timetable-file"),
    path("timetable.<sheet:form>", orders.schedule_file, name="schedule-file"),
]
of_a_farmer = [
    path("", farmer.page, name="farmer"),
    path("<date:date>.pdf", farmer.pdf, name="farmer-pdf"),
    path("calendar.ics", farmer.calendar, name="farmer-calendar"),
    path("<date:date>/<id:property_id>/missed/", farmer.missed, name="farmer-missed"),
]
urlpatterns = [
    path("", day.home, name="home"),
    path("days/<date:date>/", include(of_a_day)),
    path("days/runs/<id:pk>/end/", runs.end_run, name="end-run"),
    path("f/<slug:key>/", include(of_a_farmer)),
    path("files/mail/", orders.outbox, name="outbox"),
    path("register/farmers/<id:pk>/data.json", farmer.export_personal_data, name="personal-data"),
    path("register/farmers/<id:pk>/erase/", farmer.erase_personal_data, name="erase-farmer"),
    path("reports/", reports.reports, name="reports"),
    path("reports/<slug:name>.<sheet:form>", reports.report_file, name="report-file"),
    path("status", status.status, name="status"),
]
