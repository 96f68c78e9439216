"""Builders of table files."""

import zipfile

import openpyxl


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


def rewritten(path, change, part="xl/worksheets/sheet1.xml"):
    """The workbook with `change` applied to the bytes of one part."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path
