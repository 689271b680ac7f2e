from django.urls import path

from scheduling.api import discount_hours, events, outlook, runs, schedules, water_requests

urlpatterns = [
    path("runs/", runs.RunList.as_view()),
    path("runs/<id:pk>/", runs.RunDetail.as_view(), name="api-run"),
    path("runs/<id:pk>/stop/", runs.StopRun.as_view()),
    path("runs/<id:pk>/cancel/", runs.CancelRun.as_view()),
    path("events/", events.EventList.as_view()),
    path("events/<id:pk>/", events.EventDetail.as_view()),
    path("discount-rule/", discount_hours.DiscountRuleDetail.as_view()),
    path("discount-studies/", discount_hours.StudyList.as_view()),
    path("discount-studies/<id:pk>/", discount_hours.StudyDetail.as_view(), name="api-discount-study"),
    path("discount-studies/<id:pk>/stop/", discount_hours.StopStudy.as_view()),
    path("discount-studies/<id:pk>/lots/", discount_hours.StudiedLotList.as_view()),
    path("discount-studies/<id:pk>/requests.pdf", discount_hours.RequestsPdf.as_view()),
    path("discount-studies/<id:pk>/apply/", discount_hours.ApplyStudy.as_view()),
    path("requests/", water_requests.WaterRequestList.as_view()),
    path("requests/<id:pk>/", water_requests.WaterRequestDetail.as_view()),
    path("schedules/", schedules.ScheduleList.as_view()),
    path("schedules/<date:date>/", schedules.CurrentSchedule.as_view()),
    path("schedules/<date:date>/cancel/", events.CancelSchedule.as_view()),
    path("schedules/<date:date>/orders/", schedules.OrderList.as_view()),
    path("schedules/<date:date>/orders.pdf", schedules.OrdersPdf.as_view()),
    path("week-ahead/", outlook.WeekAhead.as_view()),
    path("volumes/<date:date>/", outlook.Volumes.as_view()),
    path("intecperimetro/schedule/<date:date>/", schedules.BlockList.as_view()),
]
