"""Reads an IDF as lists of fields, and runs a year of such lists."""

import re
from importlib.resources import files
from pathlib import Path

from simulate import energyplus

Objects = list[list[str]]
WEATHER = Path(str(files("pyenergyplus"))) / "data/weather"
CHICAGO = WEATHER / "USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw"
SAN_FRANCISCO = WEATHER / "USA_CA_San.Francisco.Intl.AP.724940_TMY3.epw"
YEAR = """
SimulationControl, No, No, No, No, Yes;
Timestep, 4;
RunPeriod, Year, 1, 1, 2017, 12, 31, 2017;
Output:Variable, *, Zone Ideal Loads Supply Air Sensible Heating Energy, RunPeriod;
Output:Variable, *, Zone Ideal Loads Supply Air Sensible Cooling Energy, RunPeriod;
"""
REPLACED = ("simulationcontrol", "timestep", "runperiod", "output", "sizing", "lifecyclecost")
JOULES_IN_MWH = 3.6e9


def parsed(text: str) -> Objects:
    entries = re.sub(r"!.*", "", text).split(";")
    return [[field.strip() for field in entry.split(",")] for entry in entries if entry.strip()]


def year(objects: Objects, weather: Path, folder: Path) -> tuple[float, float]:
    """Sensible heating and cooling, in MWh."""
    folder.mkdir(parents=True)
    kept = [fields for fields in objects if not fields[0].lower().startswith(REPLACED)]
    (folder / "in.idf").write_text(YEAR + "".join(",\n  ".join(fields) + ";\n" for fields in kept), "utf-8")
    log = energyplus(folder / "in.idf", "-w", str(weather))
    if "Completed Successfully" not in log:
        raise RuntimeError("\n".join(re.findall(r".*\*\* +(?:Severe|Fatal).*\n.*", log)))
    return loads(folder)


def loads(folder: Path) -> tuple[float, float]:
    """The same of a year that has run there, and has reported each zone's sum."""
    head, _, body = (folder / "eplusout.eso").read_text("utf-8", "replace").partition("End of Data Dictionary")
    values = dict(re.findall(r"(?m)^(\d+),([^,\n]+)", body))

    def total(word: str) -> float:
        return sum(float(values[code]) for code in re.findall(rf"(?m)^(\d+),.*Sensible {word}", head)) / JOULES_IN_MWH

    return total("Heating"), total("Cooling")
