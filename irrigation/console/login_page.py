"""The login page, with its limits on guessing."""

from http import HTTPStatus
from typing import Any

from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.http import HttpResponse
from django.utils.translation import gettext as _

from irrigation.access.rate_limits import login_limits

LOCKED = "locked"  # the code of the form's error


class LoginForm(AuthenticationForm):
    def clean(self) -> dict[str, Any]:
        """A try is counted before it is judged, so that many at once cannot slip past the limit."""
        assert self.request
        limits = login_limits(self.request, self.cleaned_data.get("username", ""))
        if any(limit.is_reached() for limit in limits):
            raise ValidationError(_("Too many wrong passwords. Wait 15 minutes, then try again."), code=LOCKED)
        for limit in limits:
            limit.record_failure()

        cleaned_data = super().clean()
        if self.get_user():
            name_and_address_limit, *wider_limits = limits
            name_and_address_limit.clear()
            for limit in wider_limits:
                limit.forget_last_failure()
        return cleaned_data


class Login(LoginView):
    template_name = "login.html"
    form_class = LoginForm

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_invalid(form)
        if form.has_error(NON_FIELD_ERRORS, LOCKED):
            response.status_code = HTTPStatus.TOO_MANY_REQUESTS
        return response
