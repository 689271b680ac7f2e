from django.urls import path
from rest_framework.routers import SimpleRouter

from irrigation.api import imports, records, schema

router = SimpleRouter()
router.register("properties", records.PropertyViewSet, "api-properties")
router.register("tariffs", records.TariffViewSet, "api-tariffs")
for prefix, (model, filters) in records.FILTERS.items():
    router.register(prefix, records.viewset_for(model, filters), f"api-{prefix}")

urlpatterns = [
    path("intecperimetro/demand/<date:date>/", imports.DemandImport.as_view()),
    path("demand/<date:date>/", imports.Demand.as_view()),
    path("register/", imports.RegisterImport.as_view()),
    path("weather/", imports.Weather.as_view()),
    path("schema/", schema.Schema.as_view(), name="api-schema"),
    path("docs/", schema.documentation, name="api-docs"),
    *router.urls,
]
