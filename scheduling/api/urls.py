from django.urls import path

from scheduling.api import events, runs, schedules

urlpatterns = [
    path("runs/", runs.RunList.as_view()),
    path("runs/<id:pk>/", runs.RunDetail.as_view(), name="api-run"),
    path("runs/<id:pk>/stop/", runs.StopRun.as_view()),
    path("runs/<id:pk>/cancel/", runs.CancelRun.as_view()),
    path("events/", events.EventList.as_view()),
    path("events/<id:pk>/", events.EventDetail.as_view()),
    path("schedules/", schedules.ScheduleList.as_view()),
    path("schedules/<date:date>/", schedules.CurrentSchedule.as_view()),
    path("schedules/<date:date>/cancel/", events.CancelSchedule.as_view()),
    path("schedules/<date:date>/orders/", schedules.OrderList.as_view()),
    path("schedules/<date:date>/orders.pdf", schedules.OrdersPdf.as_view()),
    path("intecperimetro/schedule/<date:date>/", schedules.BlockList.as_view()),
]
