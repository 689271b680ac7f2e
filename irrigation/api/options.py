"""Read the options of a request, such as `?dry_run=1` or `?format=csv`."""

from typing import Any

from rest_framework import serializers
from rest_framework.request import Request


def read_options(request: Request, serializer_class: type[serializers.Serializer[Any]]) -> dict[str, Any]:
    """Returns the valid options of the query and, so that a `dry_run` there is never overlooked, of a posted form.

    A blank option counts as absent, except that a bare `dry_run` is true.
    """
    form = request.data if request.method == "POST" else {}
    form_fields = {name: value for name, value in form.items() if name != "file"}
    sent = form_fields | request.query_params.dict()

    options = {name: value for name, value in sent.items() if value}
    if "dry_run" in sent:
        options.setdefault("dry_run", "1")
    if "flow_unit" in options:
        options["flow_unit"] = str(options["flow_unit"]).lower().replace("³", "3")

    serializer = serializer_class(data=options)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
