"""Cells of the CSV files that we write."""

import math

from s5hazard.core.numbers import readings

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def text_cell(text: str) -> str:
    """Quoted if need be, and marked with ' if a spreadsheet would run it as a formula."""
    if text.lstrip(" ").startswith(_FORMULA_STARTS) and not readings(text):
        text = "'" + text
    if any(special in text for special in ',;"\n\r\t'):
        return '"' + text.replace('"', '""') + '"'
    return text


def number_cell(value: float) -> str:
    """Five digits, which is more than the model knows; empty where there is no value."""
    return "" if math.isnan(value) else f"{value:.5g}"
