"""Sizes far above real use, past which a file is refused at once."""

from arborcast.model.errors import InputError

MOST_BYTES = 256 * 2**20
MOST_UNPACKED_BYTES = 1024 * 2**20
MOST_CELLS = 30_000_000
MOST_COLUMNS = 2000
MOST_NODES = 200_000
MOST_LINKS = 1_000_000
MOST_NESTING = 64


def check_count(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"The file holds more than {most:,} {what}, which is the most that Arborcast reads. "
            "Export a smaller part of it."
        )


def check_nesting(depth: int) -> None:
    check_count(depth, MOST_NESTING, "levels of nesting")
