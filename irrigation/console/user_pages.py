"""The pages of users' accounts, from the first administrator's on."""

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from irrigation.access.first_user import is_setup_key
from irrigation.access.rate_limits import secret_limit
from irrigation.access.roles import Role, requires_role, role_of
from irrigation.access.users import change_password, save_user
from irrigation.console.user_forms import OwnAccountForm, OwnPasswordForm, UserForm
from irrigation.web.error_pages import too_many_tries


@login_not_required
@never_cache
def setup(request: HttpRequest, key: str) -> HttpResponse:
    with transaction.atomic():
        if is_setup_key(key):
            return _first_administrator(request)
    if secret_limit(request).record_failure():
        return too_many_tries(request)
    raise Http404


def _first_administrator(request: HttpRequest) -> HttpResponse:
    user = User(is_superuser=True)
    form = OwnAccountForm(request.POST or None, user)
    if not form.is_valid():
        return render(request, "console/setup.html", {"form": form})
    _save(form, author=user.username)
    login(request, user)
    return redirect("home")


@requires_role(Role.VIEWER)
def own_password(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    form = OwnPasswordForm(request.POST or None, request.user)
    if not form.is_valid():
        return render(request, "console/account.html", {"form": form, "title": _("Change your password")})
    change_password(request.user, form.cleaned_data["new_password1"])
    update_session_auth_hash(request, request.user)
    messages.success(request, _("Saved."))
    return redirect("home")


@requires_role(Role.ADMINISTRATOR)
def user_list(request: HttpRequest) -> HttpResponse:
    users_and_roles = [(user, role_of(user)) for user in User.objects.order_by("username")]
    return render(request, "console/users.html", {"users_and_roles": users_and_roles})


@requires_role(Role.ADMINISTRATOR)
def new_user(request: HttpRequest) -> HttpResponse:
    return _user_page(request, User(), title=_("New user"))


@requires_role(Role.ADMINISTRATOR)
def edit_user(request: HttpRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    return _user_page(request, user, title=user.username)


def _user_page(request: HttpRequest, user: User, title: str) -> HttpResponse:
    is_own_account = user == request.user
    form_class = OwnAccountForm if is_own_account else UserForm
    form = form_class(request.POST or None, user)
    if not form.is_valid():
        return render(request, "console/account.html", {"form": form, "title": title})
    _save(form, author=request.user.get_username())
    if is_own_account:
        update_session_auth_hash(request, user)
    messages.success(request, _("Saved."))
    return redirect("users")


def _save(form: UserForm, author: str) -> None:
    save_user(
        form.instance,
        role=form.cleaned_data.get("role", role_of(form.instance)),
        password=form.cleaned_data["password1"],
        changed_labels=form.changed_labels(),
        author=author,
    )
