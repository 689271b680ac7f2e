"""The form in which a day's weather is typed."""

import datetime as dt
from collections.abc import Mapping
from decimal import Decimal

from django import forms
from django.http import QueryDict

from irrigation.agronomy.typed_weather import typed_day_faults
from irrigation.district.sheet_exports import weather_titles
from irrigation.spreadsheets.weather_columns import POSSIBLE_IN_A_DAY
from irrigation.web.form_fields import DateField, NumberField


class WeatherDayForm(forms.Form):
    """The fields are the columns of the weather template, under the same titles."""

    def __init__(self, data: QueryDict | None, date: dt.date, stored_figures: Mapping[str, float]) -> None:
        shown_figures = {key: _shown_figure(figure) for key, figure in stored_figures.items()}
        super().__init__(data, initial={"date": date, **shown_figures})

        date_title, *figure_titles = weather_titles()
        self.fields["date"] = DateField(label=date_title)
        for key, title in zip(POSSIBLE_IN_A_DAY, figure_titles, strict=True):
            least, most = POSSIBLE_IN_A_DAY[key]
            self.fields[key] = NumberField(label=title, required=False, min_value=least, max_value=most)

    def clean(self) -> None:
        for name, message in typed_day_faults(self.cleaned_data.get("date"), self.figures()).items():
            self.add_error(name, message)

    def figures(self) -> dict[str, float]:
        """Return the valid figures that were filled in."""
        return {
            key: float(self.cleaned_data[key]) for key in POSSIBLE_IN_A_DAY if self.cleaned_data.get(key) is not None
        }


def _shown_figure(figure: float) -> Decimal:
    shown: Decimal = NumberField().to_python(f"{figure:.4f}")
    return shown
