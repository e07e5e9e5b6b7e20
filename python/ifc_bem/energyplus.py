"""The loads of a year in EnergyPlus. The engine finds and runs that, as it does for `engine simulate`."""

import importlib.util
import json
import sys
from dataclasses import dataclass, field
from pathlib import Path

from . import _native
from .data import Finding, build
from .options import PathLike


@dataclass(frozen=True)
class MonthLoads:
    """One month's part of a year."""

    heating_kwh: float
    cooling_kwh: float
    hours_too_hot: int


@dataclass(frozen=True)
class Overheating:
    """How warm it gets with no cooling, by the operative temperature of the hours in which a room is in use.

    `hours` and `degree_hours` are those above `limit`, in °C.
    """

    limit: float
    hours: int
    degree_hours: float
    peak_temperature: float


@dataclass(frozen=True)
class ZoneLoads:
    """The sensible heat that ideal heating and cooling supply to one zone, and remove from it, in a year.

    A peak is the mean of one hour. An hour is too hot if the operative temperature is above 26 °C.
    `overheating` is None where there is cooling.
    """

    name: str
    heating_kwh: float
    cooling_kwh: float
    global_id: str = ""
    floor_area: float = 0.0
    heating_kwh_per_m2: float | None = None
    cooling_kwh_per_m2: float | None = None
    peak_heating_w: float = 0.0
    peak_cooling_w: float = 0.0
    hours_too_hot: int = 0
    months: list[MonthLoads] = field(default_factory=list, repr=False, hash=False)
    unit: str | None = None
    overheating: Overheating | None = None


@dataclass(frozen=True)
class Loads:
    """The same for the building. `zones` are the heated ones, `seconds` is the run time and `log` EnergyPlus's own.

    `units` are the sums of its dwellings or tenancies, in the form of zones.
    The hours too hot and the overheating are those of the worst zone. The verdict is the account's, or `review` if
    EnergyPlus logged a severe error, which `warnings` then tell of.
    """

    heating_kwh: float
    cooling_kwh: float
    zones: list[ZoneLoads]
    seconds: float
    log: str
    floor_area: float = 0.0
    heating_kwh_per_m2: float | None = None
    cooling_kwh_per_m2: float | None = None
    peak_heating_w: float = 0.0
    peak_cooling_w: float = 0.0
    hours_too_hot: int = 0
    months: list[MonthLoads] = field(default_factory=list, repr=False)
    variant: str | None = None
    verdict: str | None = None
    units: list[ZoneLoads] = field(default_factory=list)
    overheating: Overheating | None = None
    warnings: list[Finding] = field(default_factory=list)


class Setup:
    """Where the engine looks for EnergyPlus, and where it keeps its files."""

    def __init__(self, energyplus: PathLike | None, out_dir: PathLike | None) -> None:
        self.energyplus = None if energyplus is None else Path(energyplus)
        self.out_dir = None if out_dir is None else Path(out_dir)
        # EnergyPlus runs in a process of its own, which does not inherit `sys.path`.
        package = importlib.util.find_spec("pyenergyplus")
        folders = list(package.submodule_search_locations or []) if package else []
        self.python = Path(sys.executable) if folders else None
        self.python_path = Path(folders[0]).absolute().parent if folders else None


def simulate(idf: Path, weather: PathLike, folder: Path, energyplus: PathLike | None) -> Loads:
    """A year of one of our IDFs, which tells no floor areas, overheating or verdict. Its files go into `folder`."""
    data = json.loads(_native.simulate_idf(idf, Path(weather), Setup(energyplus, folder)))
    return build(Loads, data | {"verdict": None})
