"""Workbooks for tests: made by openpyxl, and then changed as other programs write them."""

import zipfile

import numpy as np
import openpyxl

LOADS = np.random.default_rng(5).normal([50, 8], [4, 1], (30, 2)).round(3)
# As the sheet counts them, below its header.
HIDDEN_ROWS = (4, 5, 6, 20)
SHOWN_LOADS = np.delete(LOADS, np.subtract(HIDDEN_ROWS, 2), axis=0)


def book_of(rows=None, hidden=()):
    book = openpyxl.Workbook()
    book.active.title = "Loads"
    for row in [["a", "b"], *LOADS.tolist()] if rows is None else rows:
        book.active.append(row)
    for number in hidden:
        book.active.row_dimensions[number].hidden = True
    return book


def rewrite(path, change, member="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = change(members.get(member, b""))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
