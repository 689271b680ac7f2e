from django.urls import include, path

from scheduling.views import (
    copy_demand,
    day,
    day_files,
    drafts,
    farmer,
    orders,
    outbox,
    personal_data,
    reports,
    runs,
    status,
    typed_demand,
    versions,
    weekly_demand,
)

day_patterns = [
    path("", day.day, name="day"),
    path("runs/", runs.start_run, name="start-run"),
    path("what-if/", runs.what_if, name="what-if"),
    path("demand/", typed_demand.demand, name="demand"),
    path("demand/copy/", copy_demand.copy_day, name="copy-demand"),
    path("sectors/<id:sector_id>/", drafts.move, name="move"),
    path("sectors/<id:sector_id>/pump/", drafts.move_pump, name="move-pump"),
    path("draft/", drafts.issue_or_discard, name="settle-draft"),
    path("versions/", versions.version_list, name="versions"),
    path("versions/<id:version>/again/", versions.go_back, name="go-back"),
    path("orders/", orders.order_list, name="orders"),
    path("orders.pdf", day_files.all_orders, name="all-orders"),
    path("orders-to-cut.pdf", day_files.orders_to_cut, name="orders-to-cut"),
    path("canals.pdf", day_files.canal_sheets, name="canal-sheets"),
    path("orders/<id:property_id>.pdf", day_files.one_order, name="one-order"),
    path("orders/<id:property_id>/missed/", orders.mark_missed, name="mark-missed"),
    path("timetable.pdf", day_files.timetable_file, name="timetable-file"),
    path("timetable.<sheet:form>", day_files.schedule_file, name="schedule-file"),
]
farmer_patterns = [
    path("", farmer.page, name="farmer"),
    path("<date:date>.pdf", farmer.pdf, name="farmer-pdf"),
    path("calendar.ics", farmer.calendar, name="farmer-calendar"),
    path("<date:date>/<id:property_id>/missed/", farmer.mark_missed, name="farmer-missed"),
]
urlpatterns = [
    path("", day.home, name="home"),
    path("days/<date:date>/", include(day_patterns)),
    path("days/runs/<id:pk>/end/", runs.end_run, name="end-run"),
    path("f/<slug:key>/", include(farmer_patterns)),
    path("files/mail/", outbox.outbox, name="outbox"),
    path("register/farmers/<id:pk>/data.json", personal_data.export_personal_data, name="personal-data"),
    path("register/farmers/<id:pk>/erase/", personal_data.erase_personal_data, name="erase-farmer"),
    path("register/weekly/", weekly_demand.weekly_list, name="weekly"),
    path("register/weekly/<id:pk>/", weekly_demand.edit_weekly, name="weekly-edit"),
    path("reports/", reports.reports, name="reports"),
    path("reports/<slug:name>.<sheet:form>", reports.report_file, name="report-file"),
    path("status", status.status, name="status"),
]
