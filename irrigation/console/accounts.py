"""Logging in, the first administrator, users, tokens and the audit trail."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import login, password_validation, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.access import audit
from irrigation.access.first_user import is_setup_key
from irrigation.access.models import Change, Token
from irrigation.access.rate_limits import login_limits, secret_limit
from irrigation.access.roles import Role, give_role, needs, role_of
from irrigation.access.tokens import create_token, revoke_token
from irrigation.console.audit_trail import with_local_dates
from irrigation.web.error_pages import too_many_tries
from irrigation.web.paging import matching, page_of, search_of


class LoginForm(AuthenticationForm):
    def clean(self) -> dict[str, Any]:
        """A try is counted before it is judged, so that many at once cannot slip past the limit."""
        assert self.request
        limits = login_limits(self.request, self.cleaned_data.get("username", ""))
        if any(limit.is_reached() for limit in limits):
            raise forms.ValidationError(_("Too many wrong passwords. Wait 15 minutes, then try again."), "locked")
        for limit in limits:
            limit.strike()
        cleaned = super().clean()
        if self.get_user():
            limits[0].clear()
            for limit in limits[1:]:
                limit.take_back()
        return cleaned


class Login(LoginView):
    template_name, form_class = "login.html", LoginForm

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        return self.render_to_response(
            self.get_context_data(form=form), status=429 if form.has_error("__all__", "locked") else 200
        )


class UserForm(forms.ModelForm):  # type: ignore[type-arg]
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices)
    password1 = forms.CharField(
        label=_("Password"), strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"})
    )
    password2 = forms.CharField(label=_("The password again"), strip=False, widget=forms.PasswordInput)

    class Meta:
        model = User
        fields = ["username", "email", "role", "is_active"]
        help_texts = {
            "username": "",
            "is_active": "",
            "email": _("Operators are told here when a night needs attention."),
        }

    def __init__(self, data: Any, user: User, keeps_its_role: bool) -> None:
        super().__init__(data, instance=user, initial={"role": role_of(user)})
        self.fields["password1"].required = self.fields["password2"].required = user.pk is None
        if keeps_its_role:  # so that there is always an administrator
            del self.fields["role"], self.fields["is_active"]

    def clean(self) -> dict[str, Any] | None:
        if not self.has_error("password2") and self.data.get("password1", "") != self.data.get("password2", ""):
            self.add_error("password2", _("The two passwords differ."))
        return super().clean()

    def clean_password1(self) -> str:
        password: str = self.cleaned_data["password1"]
        if password:
            password_validation.validate_password(password, User(username=self.data.get("username", "")))
        return password

    def save_as(self, author: str | None) -> User:
        user: User = self.instance
        action = audit.Action.CHANGED if user.pk else audit.Action.ADDED
        give_role(user, self.cleaned_data.get("role", role_of(user)))
        if self.cleaned_data["password1"]:
            user.set_password(self.cleaned_data["password1"])
        user.save()
        details = ", ".join(
            [str(role_of(user).label), *(str(self[name].label) for name in self.changed_data if name != "password2")]
        )
        audit.record(author or user.username, action, gettext("user %(name)s") % {"name": user}, details)
        return user


@login_not_required
@never_cache
def setup(request: HttpRequest, key: str) -> HttpResponse:
    with transaction.atomic():
        if is_setup_key(key):
            form = UserForm(request.POST or None, User(is_superuser=True), keeps_its_role=True)
            if not form.is_valid():
                return render(request, "console/setup.html", {"form": form})
            login(request, form.save_as(None))
            return redirect("home")
    if secret_limit(request).strike():
        return too_many_tries(request)
    raise Http404


@needs(Role.VIEWER)
def own_password(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    form = PasswordChangeForm(request.user, request.POST or None)
    form.fields["new_password1"].help_text = form.fields["new_password2"].help_text = ""
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        audit.record(request.user.username, audit.Action.CHANGED, gettext("Password"))
        messages.success(request, gettext("Saved."))
        return redirect("home")
    return render(request, "console/account.html", {"form": form, "title": _("Change your password")})


@needs(Role.ADMINISTRATOR)
def users(request: HttpRequest) -> HttpResponse:
    return render(
        request, "console/users.html", {"rows": [(each, role_of(each)) for each in User.objects.order_by("username")]}
    )


@needs(Role.ADMINISTRATOR)
def user(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    own = get_object_or_404(User, pk=pk) if pk is not None else User()
    title, is_self = own.username or _("New user"), own == request.user
    form = UserForm(request.POST or None, own, keeps_its_role=is_self)
    if form.is_valid():
        form.save_as(request.user.get_username())
        if is_self:
            update_session_auth_hash(request, own)
        messages.success(request, gettext("Saved."))
        return redirect("users")
    return render(request, "console/account.html", {"form": form, "title": title})


@needs(Role.ADMINISTRATOR)
@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    new_form, secret = forms.modelform_factory(Token, fields=["name", "role"]), None
    form = new_form(request.POST or None)
    if form.is_valid():
        secret, form = create_token(author=request.user.get_username(), **form.cleaned_data), new_form()
    return render(
        request, "console/tokens.html", {"form": form, "secret": secret, "tokens": Token.objects.order_by("-pk")}
    )


@needs(Role.ADMINISTRATOR)
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    revoke_token(get_object_or_404(Token, pk=pk), request.user.get_username())
    return redirect("tokens")


@needs(Role.ADMINISTRATOR)
def trail(request: HttpRequest) -> HttpResponse:
    changes = matching(Change.objects.order_by("-pk"), search_of(request), "author", "subject")
    page = page_of(request, changes)
    context = {"page": page, "changes": list(map(with_local_dates, page)), "search": search_of(request)}
    return render(request, "console/audit.html", context)
