"""Prints the cost of a step, and the time to reach an error, of diphase and Clawpack on one core."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from problems import EXPLOSION, VORTEX, Array, Field, Problem
from solvers import Result, run_clawpack, run_diphase

Solver = Callable[[int], Result]

SIZES = (50, 71, 100, 141, 200, 283, 400)
REPEATS = 3
LONGEST_SECONDS = 2.0
"""A method goes to no finer mesh after a run this long."""

DIPHASE_SCHEMES = {
    "diphase wave-propagation": "type='wave-propagation', limiter='mlp'",
    "diphase wave-propagation, alternating": "type='wave-propagation', limiter='mlp', sweeps='alternating'",
    "diphase fv-hllc": "type='fv-hllc', limiter='mlp'",
}


def reference_density(program: Path, problem: Problem) -> Field:
    """The explosion has no exact solution, so it takes a run along the radius that is 100 times as fine."""
    if problem is VORTEX:
        return lambda x, y: problem.conserved(x, y)[0]
    cells, length = 30_000, 1.5
    settings = [
        f"mesh={{type='box', lower=[0], upper=[{length}], geometry='cylindrical'}}",
        "initial.1.where='x < 0.4'",
        "boundaries.xmin=wall",
    ]
    density = run_diphase(program, problem, [cells], settings).density
    return lambda x, y: np.interp(np.hypot(x, y), (np.arange(cells) + 0.5) * length / cells, density)


def refine(name: str, solver: Solver, exact: dict[int, Array]) -> Array:
    """Returns a row of the error and the seconds for each mesh."""
    rows = []
    for cells in SIZES:
        result = min((solver(cells) for _ in range(REPEATS)), key=lambda each: each.seconds)
        error = np.abs(result.density - exact[cells]).mean()
        cost = 1e9 * result.seconds / (result.steps * cells**2)
        print(f"{name:38} {cells:5} {result.steps:6} {cost:13.1f} {error:9.2e} {result.seconds:8.3f}", flush=True)
        rows.append((error, result.seconds))
        if result.seconds > LONGEST_SECONDS:
            break
    return np.array(rows)


def seconds_to_reach(error: float, curve: Array) -> float:
    """Between two meshes, by a power law. It is NaN outside the errors that were measured."""
    errors, seconds = np.log(curve[::-1].T)
    return float(np.exp(np.interp(np.log(error), errors, seconds, left=np.nan, right=np.nan)))


def compare(program: Path, problem: Problem) -> None:
    solvers: dict[str, Solver] = {
        f"Clawpack {method}": partial(run_clawpack, problem, method=method)
        for method in ("split", "unsplit", "sharpclaw")
    }
    for name, scheme in DIPHASE_SCHEMES.items():
        solvers[name] = partial(
            lambda options, cells: run_diphase(program, problem, [cells, cells], [f"schemes.hllc={{{options}}}"]),
            scheme,
        )
    density = reference_density(program, problem)
    exact = {cells: problem.cell_means(density, cells, points=6) for cells in SIZES}

    print(f"\n{problem.name:38} cells  steps  ns/cell/step     error  seconds")
    curves = {name: refine(name, solver, exact) for name, solver in solvers.items()}

    targets = curves["Clawpack unsplit"][1:-1, 0]
    print(f"\n{'Seconds to reach an error of':38}" + "".join(f"{error:10.2e}" for error in targets))
    for name, curve in curves.items():
        print(f"{name:38}" + "".join(f"{seconds_to_reach(error, curve):10.3f}" for error in targets))


if __name__ == "__main__":
    for chosen in (EXPLOSION, VORTEX):
        compare(Path(sys.argv[1]), chosen)
