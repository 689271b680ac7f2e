"""The API is closed by default. Reading needs a token or a login, and changing needs the operator's role."""

from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.utils.translation import gettext as _
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from irrigation.access.models import Token
from irrigation.access.rate_limits import FAILURE_SPAN, secret_limit
from irrigation.access.roles import default_role_for, role_includes, role_of
from irrigation.access.tokens import use_token


class HashedTokenAuthentication(authentication.TokenAuthentication):
    def authenticate(self, request: Request) -> tuple[AnonymousUser, Token] | None:
        keyword, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if keyword.lower() not in ("token", "bearer"):
            return None
        if token := use_token(secret.strip()):
            return AnonymousUser(), token
        if secret_limit(request).record_failure():
            raise exceptions.Throttled(FAILURE_SPAN.total_seconds())
        raise exceptions.AuthenticationFailed(_("The token is unknown or was revoked."))


class HasRequiredRole(permissions.BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        is_known = isinstance(request.auth, Token) or request.user.is_authenticated
        return is_known and role_includes(role_of_request(request), default_role_for(request.method))


def role_of_request(request: Request) -> str:
    return request.auth.role if isinstance(request.auth, Token) else role_of(request.user)


def author_of(request: Request) -> str:
    return str(request.auth) if request.auth else request.user.get_username()
