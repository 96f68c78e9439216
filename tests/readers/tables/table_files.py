"""Builders of table files."""

import zipfile

import openpyxl
import xlwt


def text_file(folder, text, encoding="utf-8"):
    path = folder / "моя таблиця.csv"
    path.write_bytes(text.encode(encoding))
    return path


def workbook(folder, change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    if change:
        change(book)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def old_workbook(folder, rows, formats=()):
    """An .xls file. `formats` gives the number format of a (row, column)."""
    book = xlwt.Workbook()
    page = book.add_sheet("Sheet")
    styles = {cell: xlwt.easyxf(num_format_str=code) for cell, code in dict(formats).items()}
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            page.write(i, j, value, styles.get((i, j), xlwt.Style.default_style))
    book.save(folder / "table.xls")
    return folder / "table.xls"


def strict(path):
    """The workbook in the namespaces of Strict Open XML."""

    def renamed(xml):
        xml = xml.replace(
            b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
        )
        return xml.replace(
            b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"
        )

    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
    for name in names:
        rewritten(path, renamed, name)
    return path


def rewritten(path, change, part="xl/worksheets/sheet1.xml"):
    """The workbook with `change` applied to the bytes of one part."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path
