"""Rows of Python values as each kind of workbook, written by libraries that share nothing with the reader."""

import datetime as dt
from io import BytesIO

import xlsxwriter
import xlwt
from odf import opendocument, table, text


def xlsx(*sheets):
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"strings_to_formulas": False, "default_date_format": "[h]:mm"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    file = BytesIO()
    sheet = book.add_sheet("A")
    clock = xlwt.easyxf(num_format_str="h:mm")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            if isinstance(value, dt.timedelta):
                sheet.write(number, column, value / dt.timedelta(days=1), clock)
            else:
                sheet.write(number, column, value)
    book.save(file)
    return file.getvalue()


def ods(rows, repeated=1):
    document = opendocument.OpenDocumentSpreadsheet()
    sheet = table.Table(name="A")
    file = BytesIO()
    for row in rows:
        line = table.TableRow(numberrowsrepeated=repeated)
        for value in row or [""]:
            if isinstance(value, dt.timedelta):
                minutes = value // dt.timedelta(minutes=1)
                cell = table.TableCell(valuetype="time", timevalue=f"PT{minutes // 60:02}H{minutes % 60:02}M00S")
            elif isinstance(value, str):
                cell = table.TableCell(valuetype="string", numbercolumnsrepeated=repeated)
                cell.addElement(text.P(text=value))
            else:
                cell = table.TableCell(valuetype="float", value=value)
            line.addElement(cell)
        sheet.addElement(line)
    document.spreadsheet.addElement(sheet)
    document.write(file)
    return file.getvalue()
