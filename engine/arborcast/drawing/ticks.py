"""Round numbers for an axis."""

import math


def round_step(least: float) -> float:
    """The smallest step of 1, 2 or 5 times a power of ten that is no less than this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next((power * size for size in (1, 2, 5) if power * size >= least), 10 * power)
