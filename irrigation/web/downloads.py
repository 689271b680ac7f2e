from io import BytesIO

from django.http import FileResponse

from irrigation.spreadsheets.writers import WRITERS, Table

TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "json": "application/json",
}


def download(content: bytes, name: str, form: str = "") -> FileResponse:
    """With no `form`, the name is whole and the content is not vouched for."""
    filename, kind = (f"{name}.{form}", TYPES[form]) if form else (name, "application/octet-stream")
    response = FileResponse(BytesIO(content), as_attachment=True, filename=filename, content_type=kind)
    response["Cache-Control"] = "no-store"
    return response


def spreadsheet(table: Table, name: str, form: str) -> FileResponse:
    return download(WRITERS[form](table), name, form)
