"""Small workbooks, and observations as tuples."""

import openpyxl
import pandas as pd
import pytest


@pytest.fixture
def workbook(tmp_path):
    """Write sheets, each a list of rows."""

    def write_workbook(sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write_workbook


@pytest.fixture
def cells():
    """Some columns of observations as a set of tuples, with None for null."""

    def as_tuples(flat, columns):
        def plain(cell):
            return None if pd.isna(cell) else round(cell, 9) if isinstance(cell, float) else cell

        return {tuple(map(plain, row)) for row in flat[columns.split()].itertuples(index=False)}

    return as_tuples
