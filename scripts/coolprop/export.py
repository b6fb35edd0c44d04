"""Writes the shipped fluids: the parts of CoolProp's definitions that the helmholtz plugin reads."""

import json
import sys
from pathlib import Path
from typing import Any

import CoolProp
from CoolProp.CoolProp import get_fluid_param_string

SOURCES = {
    "CO2": "R. Span and W. Wagner (1996), J. Phys. Chem. Ref. Data 25, 1509, doi:10.1063/1.555991",
    "Nitrogen": "R. Span, E. W. Lemmon, R. T. Jacobsen, W. Wagner and A. Yokozeki (2000), "
    "J. Phys. Chem. Ref. Data 29, 1361, doi:10.1063/1.1349047",
    "Water": "W. Wagner and A. Pruss (2002), J. Phys. Chem. Ref. Data 31, 387, doi:10.1063/1.1461829",
    "n-Dodecane": "E. W. Lemmon and M. L. Huber (2004), Energy & Fuels 18, 960, doi:10.1021/ef0341062",
    "MM": "M. Thol et al., Fluid Phase Equilib., doi:10.1016/j.fluid.2015.09.047",
    "MD4M": "M. Thol, M. A. Javed, E. Baumhoegger, R. Span and J. Vrabec (2019), Thermodynamic properties of "
    "dodecamethylpentasiloxane, tetradecamethylhexasiloxane, and decamethylcyclopentasiloxane",
    "Toluene": "E. W. Lemmon and R. Span (2006), J. Chem. Eng. Data 51, 785, doi:10.1021/je050186n",
    "Hydrogen": "J. W. Leachman, R. T Jacobsen, S. G. Penoncello and E. W. Lemmon (2009), "
    "J. Phys. Chem. Ref. Data 38, 721, doi:10.1063/1.3160306",
    "Methane": "U. Setzmann and W. Wagner (1991), J. Phys. Chem. Ref. Data 20, 1061, doi:10.1063/1.555898",
    "Propane": "E. W. Lemmon, M. O. McLinden and W. Wagner (2009), J. Chem. Eng. Data 54, 3141, doi:10.1021/je900217v",
    "Ammonia": "K. Gao, J. Wu, I. H. Bell, A. H. Harvey and E. W. Lemmon (2023), J. Phys. Chem. Ref. Data 52, 013102",
    "Oxygen": "R. Schmidt and W. Wagner (1985), Fluid Phase Equilib. 19, 175, doi:10.1016/0378-3812(85)87016-5",
    "R134a": "R. Tillner-Roth and H. D. Baehr (1994), J. Phys. Chem. Ref. Data 23, 657, doi:10.1063/1.555958",
}


def pick(table: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: table[key] for key in keys}


def layout(value: object, indent: str = "") -> str:
    """Each table has a line for a key, and a list of numbers stays on its line."""
    inner = indent + "  "
    if isinstance(value, dict):
        entries = ",\n".join(f"{inner}{json.dumps(key)}: {layout(each, inner)}" for key, each in value.items())
        return f"{{\n{entries}\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[" + ", ".join(layout(each, indent) for each in value) + "]"
    return json.dumps(value)


def definition(name: str) -> dict[str, Any]:
    (whole,) = json.loads(get_fluid_param_string(name, "JSON"))
    equation = whole["EOS"][0]
    states = {key: pick(equation["STATES"][key], "T", "rhomolar") for key in ("reducing", "sat_min_liquid")}
    return {
        "SOURCE": f"{SOURCES[name]}. The coefficients are as in CoolProp {CoolProp.__version__} (MIT licence).",
        "INFO": pick(whole["INFO"], "NAME", "ALIASES"),
        "STATES": {"critical": pick(whole["STATES"]["critical"], "T", "p", "rhomolar")},
        "EOS": [
            {"STATES": states} | pick(equation, "molar_mass", "gas_constant", "T_max", "p_max", "alpha0", "alphar")
        ],
    }


if __name__ == "__main__":
    for fluid in SOURCES:
        Path(sys.argv[1], f"{fluid}.json").write_text(layout(definition(fluid)) + "\n")
