from django.urls import path

from scheduling.api import runs, schedules

urlpatterns = [
    path("runs/", runs.Runs.as_view()),
    path("runs/<id:pk>/", runs.OneRun.as_view(), name="api-run"),
    path("runs/<id:pk>/stop/", runs.Stop.as_view()),
    path("runs/<id:pk>/cancel/", runs.Cancel.as_view()),
    path("schedules/", schedules.Schedules.as_view()),
    path("schedules/<date:date>/", schedules.Current.as_view()),
    path("schedules/<date:date>/orders/", schedules.Orders.as_view()),
    path("schedules/<date:date>/orders.pdf", schedules.OrdersPdf.as_view()),
    path("intecperimetro/schedule/<date:date>/", schedules.Blocks.as_view()),
]
