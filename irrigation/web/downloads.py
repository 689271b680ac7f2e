"""Responses that a browser saves as a file."""

from io import BytesIO

from django.http import FileResponse

from irrigation.spreadsheets.writers import WRITERS, Table

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "json": "application/json",
}


def download(content: bytes, name: str, form: str = "") -> FileResponse:
    """Return the content as an attachment. `form` is the extension, which also gives the content type.

    With no `form`, the name is used as it is, and the content is sent as bytes of no known type.
    """
    filename = f"{name}.{form}" if form else name
    content_type = CONTENT_TYPES[form] if form else "application/octet-stream"
    response = FileResponse(BytesIO(content), as_attachment=True, filename=filename, content_type=content_type)
    response["Cache-Control"] = "no-store"
    return response


def spreadsheet(table: Table, name: str, form: str) -> FileResponse:
    return download(WRITERS[form](table), name, form)
