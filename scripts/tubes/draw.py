"""Draws the random tubes."""

from dataclasses import dataclass, replace
from random import Random

from physics import Fluids, State, StiffenedGas, fastest_wave, middle_pressure

# The liquid with air has water's density at 300 K. The other pair is the library's water-liquid and water-vapour.
FLUIDS = {
    "air": Fluids(StiffenedGas(4.4, 6e8, 588.3), StiffenedGas(1.4, 0, 717.5)),
    "steam": Fluids(StiffenedGas(2.35, 1e9, 1816, -1167e3), StiffenedGas(1.43, 0, 1040, 2030e3, -23.4e3)),
}
REACH = 0.35
"""How far the fastest wave goes from the middle of the unit tube. The rest is a margin for heat and mass transfer."""


@dataclass(frozen=True)
class Tube:
    fluids: str
    number: int
    left: State
    right: State
    liquid_first: bool
    end: float


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(low * (high / low) ** random.random())


def draw_state(random: Random, name: str, is_liquid: bool) -> State:
    fluids = FLUIDS[name]
    is_mixture = random.random() < 0.15
    scarce = random.uniform(0.02, 0.5) if is_mixture else log_uniform(random, 1e-8, 1e-3)
    if name == "air":
        pressure = log_uniform(random, 1e5, 3e8)
        temperature = random.uniform(280, 450 if is_liquid else 600)
    else:
        pressure = log_uniform(random, 1e5, 1e7)
        offset = -log_uniform(random, 1, 80) if is_liquid else log_uniform(random, 1, 150)
        temperature = fluids.boiling_point(pressure) + (0 if is_mixture else offset)
    return State(fluids, pressure, temperature, scarce if is_liquid else 1 - scarce)


def draw_velocities(random: Random, left: State, right: State) -> tuple[State, State]:
    """The sides rest, collide, part or drift together. Parting ones slow down until they are far from a vacuum."""
    signs = random.choice([(0, 0), (0, 0), (0, 0), (1, -1), (1, -1), (-1, 1), (-1, 1), (1, 1), (-1, -1)])
    first, second = (sign * log_uniform(random, 1, 300) for sign in signs)
    while True:
        left, right = replace(left, velocity=first), replace(right, velocity=second)
        if middle_pressure(left, right) > 0.1 * min(left.pressure, right.pressure):
            return left, right
        first, second = first / 2, second / 2


def draw_tube(seed: int, fluids: str, number: int) -> Tube:
    random = Random(f"{seed} {fluids} {number}")
    liquid_left, liquid_first = random.random() < 0.5, random.random() < 0.5
    left, right = draw_state(random, fluids, liquid_left), draw_state(random, fluids, not liquid_left)
    left, right = draw_velocities(random, left, right)
    return Tube(fluids, number, left, right, liquid_first, REACH / fastest_wave(left, right))
