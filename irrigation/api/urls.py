from django.urls import path
from rest_framework.routers import SimpleRouter

from irrigation.api import schema
from irrigation.api.imports import views as imports
from irrigation.api.register import views as register
from irrigation.api.rules import views as rules

router = SimpleRouter()
router.register("farmers", register.FarmerViewSet, "api-farmers")
router.register("properties", register.PropertyViewSet, "api-properties")
router.register("sectors", register.SectorViewSet, "api-sectors")
router.register("pumps", register.PumpViewSet, "api-pumps")
router.register("canals", register.CanalViewSet, "api-canals")
router.register("crops", register.CropViewSet, "api-crops")
router.register("soils", register.SoilViewSet, "api-soils")
router.register("stations", register.StationViewSet, "api-stations")
router.register("tariffs", rules.TariffViewSet, "api-tariffs")
router.register("tariff-flags", rules.TariffFlagViewSet, "api-tariff-flags")
router.register("holidays", rules.HolidayViewSet, "api-holidays")
router.register("outorgas", rules.OutorgaViewSet, "api-outorgas")
router.register("restrictions", rules.RestrictionViewSet, "api-restrictions")

urlpatterns = [
    path("intecperimetro/demand/<date:date>/", imports.DemandImport.as_view()),
    path("demand/<date:date>/", imports.Demand.as_view()),
    path("demand/", imports.SeveralDaysImport.as_view()),
    path("standing/", imports.Weekly.as_view()),
    path("register/", imports.RegisterImport.as_view()),
    path("weather/", imports.Weather.as_view()),
    path("schema/", schema.Schema.as_view(), name="api-schema"),
    path("docs/", schema.documentation, name="api-docs"),
    *router.urls,
]
