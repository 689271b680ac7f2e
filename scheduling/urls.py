from django.urls import path, register_converter

from scheduling.views import api, days, orders, runs
from scheduling.views.converters import DateConverter, IdConverter

register_converter(DateConverter, "date")
register_converter(IdConverter, "id")

urlpatterns = [
    path("", days.home, name="home"),
    path("days/<date:date>/", days.day, name="day"),
    path("days/<date:date>/runs/", runs.start_run, name="start_run"),
    path("days/<date:date>/orders.pdf", orders.all_orders, name="all_orders"),
    path("days/<date:date>/orders/<id:property_id>.pdf", orders.one_order, name="one_order"),
    path("api/v1/runs/<id:pk>/", api.RunDetail.as_view(), name="api_run"),
]
