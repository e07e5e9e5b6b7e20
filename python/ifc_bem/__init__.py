"""Turns an architect's IFC file into geometry that an energy simulation accepts.

>>> result = ifc_bem.enrich("building.ifc")
>>> result.export("model.idf")
>>> result.simulate(weather="site.epw").heating_kwh
"""

from . import _native
from .building_stock import stock
from .commands import boundaries, check, compare, enrich, facet, spaces
from .data import (
    Boundary,
    Check,
    Finding,
    Layer,
    Material,
    Opening,
    Room,
    Shade,
    Space,
    Subject,
    Surface,
    ThermalValue,
    Trial,
    Zone,
    ZoneModel,
)
from .energyplus import Loads, ZoneLoads
from .errors import (
    Error,
    FormatError,
    LimitError,
    MissingExtraError,
    ModelError,
    OptionError,
    ReadError,
    SimulationError,
    WriteError,
)
from .options import Options
from .result import Result

__version__ = _native.VERSION
__all__ = [
    "Boundary", "Check", "Error", "Finding", "FormatError", "Layer", "LimitError", "Loads", "Material",
    "MissingExtraError", "ModelError", "Opening", "OptionError", "Options", "ReadError", "Result", "Room", "Shade",
    "SimulationError", "Space", "Subject", "Surface", "ThermalValue", "Trial", "WriteError", "Zone", "ZoneLoads",
    "ZoneModel", "boundaries", "check", "compare", "enrich", "facet", "spaces", "stock",
]  # fmt: skip
