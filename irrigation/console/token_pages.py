"""The pages that list, make and revoke API tokens."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.access.models import Token
from irrigation.access.roles import Role, requires_role
from irrigation.access.tokens import create_token, revoke_token


class TokenForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Token
        fields = ["name", "role"]


@requires_role(Role.ADMINISTRATOR)
@never_cache
def token_list(request: HttpRequest) -> HttpResponse:
    form = TokenForm(request.POST or None)
    secret = None
    if form.is_valid():
        secret = create_token(form.cleaned_data["name"], form.cleaned_data["role"], request.user.get_username())
        form = TokenForm()
    context = {"form": form, "secret": secret, "tokens": Token.objects.order_by("-pk")}
    return render(request, "console/tokens.html", context)


@requires_role(Role.ADMINISTRATOR)
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    revoke_token(get_object_or_404(Token, pk=pk), request.user.get_username())
    return redirect("tokens")
