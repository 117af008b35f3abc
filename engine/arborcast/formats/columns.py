"""Reading one column or attribute as numbers."""

import numbers
import re
from collections.abc import Iterable

from arborcast.model.errors import InputError
from arborcast.model.quantities import decimal_mark, parse_number

_BLANKS = {"", "-", "–", "—", "n/a", "na", "#n/a", "none", "null"}
_CURRENCY = re.compile(r"^[$€£¥]\s*|\s*[$€£¥]$")


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and value.strip().lower() in _BLANKS)


def shared_decimal_mark(values: Iterable[object]) -> str | None:
    """The decimal mark of a file's numbers, if those that show one agree."""
    marks = {decimal_mark(value) for value in values if isinstance(value, str)} - {None}
    return marks.pop() if len(marks) == 1 else None


def as_number(value: object, what: str, mark: str | None = None) -> float | None:
    """None for a blank. Raises InputError, beginning with `what`, for anything but a number."""
    if isinstance(value, float):
        return float(value)
    if is_blank(value):
        return None
    if isinstance(value, str):
        return parse_number(_CURRENCY.sub("", value.strip()), what, mark)
    if isinstance(value, numbers.Number) and not isinstance(value, bool | complex):
        try:
            return float(value)  # type: ignore[arg-type]
        except OverflowError:
            return float("inf")
    raise InputError(f"{what} is {str(value)[:40]}, which is not a number. Correct it.")


def is_number(value: object) -> bool:
    try:
        return as_number(value, "", ".") is not None
    except InputError:
        return False


def as_probability(value: object, header: str, what: str, mark: str | None) -> float | None:
    """As `as_number`; under a header such as "Activity (%)", 25 means 0.25."""
    number = as_number(value, what, mark)
    in_percent = "%" in header or "percent" in header.lower()
    if number is not None and in_percent and "%" not in str(value):
        return number / 100
    return number


def as_flag(value: object) -> bool:
    return str(value).strip().lower() in ("1", "1.0", "true", "yes", "y", "x")
