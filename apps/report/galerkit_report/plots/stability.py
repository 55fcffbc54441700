"""How much one step of each time scheme amplifies the solution of u' = λu, at z = λΔt."""

import math
from typing import Callable

import numpy as np

from ..arrays import Array

# The root of x³ − 3x² + 3x/2 − 1/6 that makes Alexander's scheme L-stable.
SDIRK3_DIAGONAL = 0.43586652150845900


def _taylor(order: int) -> Callable[[Array], Array]:
    return lambda z: np.abs(sum(z ** power / math.factorial(power) for power in range(order + 1)))


def _bdf2(z: Array) -> Array:
    """The larger root of (3 − 2z)ζ² − 4ζ + 1."""
    root = np.sqrt(1 + 2 * z)
    return np.array(np.maximum(np.abs(2 + root), np.abs(2 - root)) / np.abs(3 - 2 * z))


def _sdirk3(z: Array) -> Array:
    gamma = SDIRK3_DIAGONAL
    numerator = 1 + (1 - 3 * gamma) * z + (0.5 - 3 * gamma + 3 * gamma ** 2) * z ** 2
    return np.array(np.abs(numerator / (1 - gamma * z) ** 3))


AMPLIFICATION: dict[str, Callable[[Array], Array]] = {
    "forward-euler": _taylor(1), "ssprk2": _taylor(2), "ssprk3": _taylor(3), "rk4": _taylor(4),
    "backward-euler": lambda z: np.array(np.abs(1 / (1 - z))),
    "crank-nicolson": lambda z: np.array(np.abs((2 + z) / (2 - z))),
    "bdf2": _bdf2, "sdirk3": _sdirk3}
