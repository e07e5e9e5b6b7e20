"""Runs EnergyPlus on an IDF in a process of its own, and reads the loads."""

import importlib.util
import re
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from .errors import MissingExtraError, SimulationError
from .options import PathLike

PACKAGED = """
import sys
from pyenergyplus.api import EnergyPlusAPI
api = EnergyPlusAPI()
sys.exit(api.runtime.run_energyplus(api.state_manager.new_state(), sys.argv[1:]))
"""
JOULES_IN_KWH = 3.6e6


@dataclass(frozen=True)
class ZoneLoads:
    """What ideal heating and cooling supply to one zone in a year."""

    name: str
    heating_kwh: float
    cooling_kwh: float


@dataclass(frozen=True)
class Loads:
    """The same for the building. `zones` are the heated ones, `seconds` is the run time and `log` EnergyPlus's own."""

    heating_kwh: float
    cooling_kwh: float
    zones: list[ZoneLoads]
    seconds: float
    log: str


def command(energyplus: PathLike | None) -> list[str]:
    """The given program or installation folder; else the `simulate` extra; else what is on the PATH."""
    if energyplus is not None:
        given = Path(energyplus)
        found = shutil.which("energyplus", path=given) if given.is_dir() else shutil.which(given)
        if found is None:
            raise SimulationError(f"there is no EnergyPlus at {given}; give its program or its folder")
        return [str(Path(found).absolute())]
    if importlib.util.find_spec("pyenergyplus"):
        return [sys.executable, "-c", PACKAGED]
    if found := shutil.which("energyplus"):
        return [found]
    raise MissingExtraError("EnergyPlus is not installed; pip install 'ifc-bem[simulate]', or give energyplus=")


def simulate(idf: Path, weather: PathLike, folder: Path, energyplus: PathLike | None) -> Loads:
    """A year of one of our IDFs. EnergyPlus writes its files into `folder`."""
    arguments = [*command(energyplus), "--annual", "--weather", str(Path(weather).absolute()), str(idf.absolute())]
    errors, start = folder / "eplusout.err", time.perf_counter()
    errors.unlink(missing_ok=True)
    try:
        ended = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    except OSError as error:
        raise SimulationError(f"EnergyPlus cannot be started: {error}") from error
    seconds = time.perf_counter() - start
    log = errors.read_text("utf-8", "replace") if errors.exists() else ended.stdout + ended.stderr
    if ended.returncode != 0 or "Completed Successfully" not in log:
        said = re.findall(r"(?m)^ *\*\* +(?:Severe|Fatal) +\*\*.*(?:\n *\*\* +~~~.*)*", log)
        raise SimulationError(f"EnergyPlus failed with code {ended.returncode}:\n" + ("\n".join(said) or log[-2000:]))
    totals = _totals((folder / "eplusout.eso").read_text("utf-8", "replace"))
    names = re.findall(r"(?m)^ZoneHVAC:IdealLoadsAirSystem, ([^,]*) loads,", idf.read_text("utf-8"))
    try:
        zones = [ZoneLoads(name, *(totals[name.upper(), word] for word in ("Heating", "Cooling"))) for name in names]
    except KeyError as error:
        raise SimulationError(f"EnergyPlus reported no loads for {error}") from error
    return Loads(sum(zone.heating_kwh for zone in zones), sum(zone.cooling_kwh for zone in zones), zones, seconds, log)


def _totals(eso: str) -> dict[tuple[str, str], float]:
    """In kWh, by the zone's name in capitals and the kind of load. The year is the last period in the file."""
    head, _, body = eso.partition("End of Data Dictionary")
    outputs = re.findall(r"(?m)^(\d+),\d+,(.*) LOADS,Zone Ideal Loads Supply Air Total (\w+) Energy", head)
    last = dict(re.findall(r"(?m)^(\d+),([^,\n]+)", body))
    return {(name.upper(), word): float(last[code]) / JOULES_IN_KWH for code, name, word in outputs if code in last}
