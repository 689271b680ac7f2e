"""One sheet with formats, errors, merges and hidden parts, saved as each kind of workbook."""

import datetime as dt
from dataclasses import dataclass, field
from io import BytesIO
from typing import NamedTuple

import xlsxwriter
import xlwt
from odf import number, opendocument, style, table, text


class Formatted(NamedTuple):
    value: float | str
    code: str


class Error(NamedTuple):
    text: str = "#DIV/0!"


class Formula(NamedTuple):
    text: str
    result: object = ""


@dataclass
class Styled:
    """Rows and columns count from 0. A merge is (top, left, bottom, right)."""

    rows: list
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    merges: tuple = ()
    hidden_sheets: dict = field(default_factory=dict)
    counts_from_1904: bool = False

    def cells(self):
        for row, values in enumerate(self.rows):
            for column, value in enumerate(values):
                yield row, column, value


def xlsx(styled):
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"strings_to_formulas": False, "date_1904": styled.counts_from_1904}) as book:
        sheet = book.add_worksheet()
        for merge in styled.merges:
            sheet.merge_range(*merge, "")
        for row, column, value in styled.cells():
            if isinstance(value, Formatted):
                sheet.write(row, column, value.value, book.add_format({"num_format": value.code}))
            elif isinstance(value, Error):
                sheet.write_formula(row, column, "=1/0", None, value.text)
            elif isinstance(value, Formula):
                sheet.write_formula(row, column, value.text, None, value.result)
            elif isinstance(value, dt.date):
                sheet.write_datetime(row, column, value, book.add_format({"num_format": "dd/mm/yyyy"}))
            else:
                sheet.write(row, column, value)
        for row in styled.hidden_rows:
            sheet.set_row(row, options={"hidden": True})
        for column in styled.hidden_columns:
            sheet.set_column(column, column, options={"hidden": True})
        for name, titles in styled.hidden_sheets.items():
            hidden = book.add_worksheet(name)
            hidden.write_row(0, 0, titles)
            hidden.hide()
    return file.getvalue()


def xls(styled):
    book = xlwt.Workbook()
    file = BytesIO()
    book.dates_1904 = styled.counts_from_1904
    sheet = book.add_sheet("A", cell_overwrite_ok=True)
    for top, left, bottom, right in styled.merges:
        sheet.merge(top, bottom, left, right)
    for row, column, value in styled.cells():
        if isinstance(value, Formatted):
            sheet.write(row, column, value.value, xlwt.easyxf(num_format_str=value.code))
        elif isinstance(value, Error):
            sheet.row(row).set_cell_error(column, value.text)
        elif isinstance(value, Formula):
            sheet.write(row, column, xlwt.Formula(value.text[1:]))
        elif isinstance(value, dt.date):
            sheet.write(row, column, value, xlwt.easyxf(num_format_str="dd/mm/yyyy"))
        else:
            sheet.write(row, column, value)
    for row in styled.hidden_rows:
        sheet.row(row).hidden = True
    for column in styled.hidden_columns:
        sheet.col(column).hidden = True
    for name, titles in styled.hidden_sheets.items():
        hidden = book.add_sheet(name)
        hidden.visibility = 1
        for column, title in enumerate(titles):
            hidden.write(0, column, title)
    book.save(file)
    return file.getvalue()


def ods(styled):
    document = opendocument.OpenDocumentSpreadsheet()
    sheet = table.Table(name="A")
    file = BytesIO()
    for column in range(len(styled.rows[0])):
        sheet.addElement(table.TableColumn(visibility="collapse" if column in styled.hidden_columns else "visible"))
    for row, values in enumerate(styled.rows):
        line = table.TableRow(visibility="filter" if row in styled.hidden_rows else "visible")
        for column, value in enumerate(values):
            cell = _ods_cell(document, value)
            for top, left, bottom, right in styled.merges:
                if (row, column) == (top, left):
                    cell.setAttribute("numberrowsspanned", bottom - top + 1)
                    cell.setAttribute("numbercolumnsspanned", right - left + 1)
                elif top <= row <= bottom and left <= column <= right:
                    cell = _ods_cell(document, value, table.CoveredTableCell)
            line.addElement(cell)
        sheet.addElement(line)
    document.spreadsheet.addElement(sheet)
    invisible = style.Style(name="invisible", family="table")
    invisible.addElement(style.TableProperties(display="false"))
    document.automaticstyles.addElement(invisible)
    for name, titles in styled.hidden_sheets.items():
        hidden = table.Table(name=name, stylename=invisible)
        line = table.TableRow()
        for title in titles:
            line.addElement(_ods_cell(document, title))
        hidden.addElement(line)
        document.spreadsheet.addElement(hidden)
    document.write(file)
    return file.getvalue()


def _ods_cell(document, value, kind=table.TableCell):
    if isinstance(value, Formatted):
        return _ods_formatted(document, value)
    if isinstance(value, Formula):
        return kind(formula=f"of:{value.text}")
    if isinstance(value, dt.date):
        return kind(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, (int, float)):
        return kind(valuetype="float", value=value)
    is_error = isinstance(value, Error)
    cell = kind(valuetype="float", value=0, formula="of:=1/0") if is_error else kind(valuetype="string")
    cell.addElement(text.P(text=value.text if is_error else value))
    return cell


def _ods_number_style(name, code):
    number_style = number.TextStyle(name=name) if "@" in code else number.NumberStyle(name=name)
    for part in filter(None, code.split('"')):
        if part == "@":
            number_style.addElement(number.TextContent())
        elif part.startswith(("0", "#")):
            whole, _point, fraction = part.partition(".")
            digits = number.Number(minintegerdigits=whole.count("0"), decimalplaces=len(fraction), grouping="," in part)
            number_style.addElement(digits)
        else:
            number_style.addElement(number.Text(text=part))
    return number_style


def _ods_formatted(document, formatted):
    if "%" in formatted.code:
        return table.TableCell(valuetype="percentage", value=formatted.value)
    if ":" in formatted.code:
        hours, minutes = divmod(round(formatted.value * 24 * 60), 60)
        return table.TableCell(valuetype="time", timevalue=f"PT{hours}H{minutes}M0S")
    name = f"n{len(document.automaticstyles.childNodes)}"
    *positive, code = formatted.code.split(";")
    number_style = _ods_number_style(name, code)
    if positive:
        document.styles.addElement(_ods_number_style(f"{name}P0", positive[0]))
        number_style.addElement(style.Map(condition="value()>=0", applystylename=f"{name}P0"))
    cell_style = style.Style(name=f"c{name}", family="table-cell", datastylename=name)
    document.automaticstyles.addElement(number_style)
    document.automaticstyles.addElement(cell_style)
    cell = _ods_cell(document, formatted.value)
    cell.setAttribute("stylename", cell_style)
    return cell
