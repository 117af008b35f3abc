"""What counts as a valid cost or probability, and how people write numbers."""

import math
import re

from arborcast.model.errors import InputError

# Far above any real cost, and low enough that sums and squares of costs cannot overflow.
LARGEST_AMOUNT = 1e18

_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[+-]?(inf|infinity|nan)", re.I)
_SPACE_OR_APOSTROPHE = re.compile(r"(?<=\d)[\s'’](?=\d{3}(\D|$))")


def check_amount(value: float, what: str) -> None:
    if not 0 <= value <= LARGEST_AMOUNT:
        limit = f", up to {LARGEST_AMOUNT:g}" if math.isfinite(value) and value > 0 else ""
        raise InputError(f"{what} is {value:g}. Use a finite number of 0 or more{limit}.")


def check_probability(value: float, what: str) -> None:
    if not 0 <= value <= 1:
        hint = f" For {value:g}%, write {value / 100:g}." if 1 < value <= 100 else ""
        raise InputError(f"{what} is {value:.12g}. Use a probability from 0 to 1.{hint}")


def decimal_mark(text: str) -> str | None:
    """'.' or ',' where the number itself shows which is its decimal mark."""
    digits = re.sub(r"[^\d.,eE]", "", text)
    marks = [character for character in digits if character in ".,"]
    if not marks:
        return None
    if len(set(marks)) == 2:
        return marks[-1]
    if len(marks) > 1:
        return "," if marks[0] == "." else "."
    return None if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits) else marks[0]


def parse_number(text: str, what: str, mark: str | None = None) -> float:
    """Read 0.25, 0,25, 25% or 1 250.5. `mark` is the decimal mark of the numbers around it."""
    bare = _SPACE_OR_APOSTROPHE.sub("", text.translate(_FULL_WIDTH).strip().replace("−", "-"))
    is_percentage = bare.endswith("%")
    bare = bare.removesuffix("%").strip()
    mark = decimal_mark(bare) or mark
    if mark is None and "," in bare:
        raise InputError(
            f"{what} is “{text.strip()}”, which could mean {bare.replace(',', '')} or "
            f"{bare.replace(',', '.')}. Write it in one of those two ways."
        )
    grouping = "." if mark == "," else ","
    if re.fullmatch(rf"[+-]?\d{{1,3}}([{grouping}]\d{{3}})+([^{grouping}\d]\d*)?", bare):
        bare = bare.replace(grouping, "")
    if mark == ",":
        bare = bare.replace(",", ".")
    if not _PLAIN.fullmatch(bare):
        raise InputError(f"{what} is “{text.strip()[:40]}”, which is not a number. Correct it.")
    return float(bare) / 100 if is_percentage else float(bare)
