"""Writes workbooks with openpyxl into the current folder, and prints what it reads in them."""

import datetime as dt
import random

from expected import report, signals
from openpyxl import Workbook, load_workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

ROWS = 300
START = dt.datetime(2024, 2, 28, 23, 59, 30)
NAMES = ["time", "real", "whole", "flag", "mode", "sparse", "missing"]
UNITS = [None, "V", "rpm", None, None, "bar", None]
random.seed(1)

# For each sheet: the cell for a time, and the seconds in a cell.
SHEETS = {
    "numbers": (lambda since: since.total_seconds(), lambda cell: cell),
    "dates": (lambda since: START + since, lambda cell: (cell - START).total_seconds()),
    "durations": (lambda since: 500 * since, lambda cell: cell.total_seconds()),
    "clock": (
        lambda since: (dt.datetime(2000, 1, 1, 9) + since).time(),
        lambda cell: (dt.datetime.combine(dt.date.min, cell) - dt.datetime.min).total_seconds(),
    ),
    "titled": (lambda since: since.total_seconds(), lambda cell: cell),
}


def write(name, book):
    for title, (time_cell, _) in SHEETS.items():
        sheet = book.create_sheet(title)
        margin = []
        if title == "titled":
            margin = [None, None]
            for row in [["Bench 3"], [], [*margin, *NAMES], [*margin, "s", *UNITS[1:]]]:
                sheet.append(row)
        else:
            sheet.append(NAMES)
        for row in range(ROWS):
            values = [
                random.gauss() * 10 ** random.randint(-20, 12),
                random.randint(-9999, 9999),
                random.random() < 0.5,
                random.choice(["aus", "läuft", "a & <b>"]),
                random.random() if row % 7 == 0 else None,
                "#N/A" if row % 5 == 0 else random.random(),
            ]
            sheet.append([*margin, time_cell(dt.timedelta(milliseconds=731 * row)), *values])
    book.save(name)


def read(name):
    book = load_workbook(name)
    for title, (_, seconds) in SHEETS.items():
        is_titled = title == "titled"
        corner = {"min_row": 5, "min_col": 3} if is_titled else {"min_row": 2}
        rows = list(book[title].iter_rows(values_only=True, **corner))
        found = {}
        for column in range(1, len(NAMES)):
            sampled = [row for row in rows if row[column] is not None]
            times = [seconds(row[0]) for row in sampled]
            values = [float("nan") if row[column] == "#N/A" else row[column] for row in sampled]
            found |= signals(NAMES[column], times, values, UNITS[column] if is_titled else None)
        yield {"file": name, "sheet": title, "signals": found}


mac = Workbook()
mac.epoch = CALENDAR_MAC_1904
books = {"plain.xlsx": Workbook(), "mac.xlsx": mac, "iso.xlsx": Workbook(True, iso_dates=True)}
for name, book in books.items():
    write(name, book)
report([sheet for name in books for sheet in read(name)])
