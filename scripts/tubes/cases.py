"""Writes a tube as a case file."""

from dataclasses import asdict

from draw import FLUIDS, Tube
from physics import State

MODELS = {
    "four-equation": [],
    "five-equation": [],
    "six-equation": ["pressure-relaxation"],
    "baer-nunziato": ["velocity-relaxation", "pressure-relaxation"],
}
SCHEMES = {
    "rd": 'type = "rd"',
    "hllc-mlp": 'type = "fv-hllc", limiter = "mlp"',
    "hllc-thinc-bvd": 'type = "fv-hllc", limiter = "thinc-bvd"',
    "hllc-mood": 'type = "fv-hllc", limiter = "mood"',
    "dg": 'type = "dg"',
}


def sources(fluids: str, model: str) -> list[str]:
    """Phase change has exact solutions only at one temperature."""
    if fluids == "air":
        return MODELS[model]
    return MODELS[model] + ([] if model == "four-equation" else ["temperature-relaxation"]) + ["phase-change"]


def phase_text(fluids: str, name: str) -> str:
    coefficients = ", ".join(f"{key} = {value:.10g}" for key, value in asdict(FLUIDS[fluids])[name].items())
    return f'{{ name = "{name}", eos = {{ type = "stiffened-gas", {coefficients} }} }}'


def state_text(state: State) -> str:
    fraction, scarce = min((state.gas_fraction, "gas"), (1 - state.gas_fraction, "liquid"))
    return (
        f"pressure = {state.pressure:.6g}, temperature = {state.temperature:.6g}, "
        f"velocity = [{state.velocity:.6g}], {scarce}.volume_fraction = {fraction:.4g}"
    )


def case_text(tube: Tube, model: str, scheme: str, cells: int) -> str:
    first, second = ("liquid", "gas") if tube.liquid_first else ("gas", "liquid")
    return f"""\
model = "{model}"
sources = {sources(tube.fluids, model)}
mesh = {{ type = "box", lower = [0], upper = [1], cells = [{cells}] }}
phases = [
  {phase_text(tube.fluids, first)},
  {phase_text(tube.fluids, second)},
]
initial = [
  {{ {state_text(tube.left)} }},
  {{ where = "x > 0.5", {state_text(tube.right)} }},
]
boundaries.default = "outflow"
time.end = {tube.end:.4g}
output.formats = ["csv"]
schemes.{scheme} = {{ {SCHEMES[scheme]} }}
"""
