"""The forms of a user's account."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.models import User
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from irrigation.access.roles import Role, role_of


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

    def __init__(self, data: QueryDict | None, user: User) -> None:
        super().__init__(data, instance=user, initial={"role": role_of(user)})
        is_new = user.pk is None
        self.fields["password1"].required = is_new
        self.fields["password2"].required = is_new

    def clean_password1(self) -> str:
        password: str = self.cleaned_data["password1"]
        if password:
            password_validation.validate_password(password, User(username=self.data.get("username", "")))
        return password

    def clean(self) -> dict[str, Any] | None:
        passwords_differ = self.data.get("password1", "") != self.data.get("password2", "")
        if passwords_differ and not self.has_error("password2"):
            self.add_error("password2", _("The two passwords differ."))
        return super().clean()

    def changed_labels(self) -> Sequence[object]:
        """Return the labels untranslated, for the audit trail to put in its own language."""
        return [self[name].label for name in self.changed_data if name != "password2"]


class OwnAccountForm(UserForm):
    """Nobody can change their own role or suspend themselves, so there is always an administrator."""

    def __init__(self, data: QueryDict | None, user: User) -> None:
        super().__init__(data, user)
        del self.fields["role"]
        del self.fields["is_active"]


class OwnPasswordForm(PasswordChangeForm):
    """Django's form, without its help texts."""

    def __init__(self, data: QueryDict | None, user: User) -> None:
        super().__init__(user, data)
        self.fields["new_password1"].help_text = ""
        self.fields["new_password2"].help_text = ""
