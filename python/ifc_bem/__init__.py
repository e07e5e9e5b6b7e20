"""Turns an architect's IFC file into geometry that an energy simulation accepts.

>>> result = ifc_bem.enrich("building.ifc")
>>> result.export("model.idf")
>>> result.simulate(weather="site.epw").heating_kwh
"""

from . import _native
from .building_stock import stock
from .commands import boundaries, check, compare, diff, enrich, facet, init, spaces
from .data import (
    Accepted,
    Account,
    Balance,
    Blinds,
    Boundary,
    Check,
    Choice,
    Doubt,
    Effect,
    EnvelopeAccount,
    Finding,
    FloorAccount,
    GlazingAccount,
    Junction,
    Layer,
    Material,
    Opening,
    Room,
    Shade,
    Space,
    Stake,
    Subject,
    Surface,
    ThermalValue,
    Trial,
    VolumeAccount,
    Zone,
    ZoneModel,
)
from .energyplus import Loads, MonthLoads, Overheating, ZoneLoads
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
    "Accepted", "Account", "Balance", "Blinds", "Boundary", "Check", "Choice", "Doubt", "Effect", "EnvelopeAccount",
    "Error", "Finding", "FloorAccount", "FormatError", "GlazingAccount",
    "Junction", "Layer", "LimitError", "Loads", "Material", "MissingExtraError", "ModelError", "MonthLoads",
    "Opening", "OptionError", "Options", "Overheating", "ReadError", "Result", "Room", "Shade",
    "SimulationError", "Space", "Stake", "Subject", "Surface", "ThermalValue", "Trial", "VolumeAccount", "WriteError",
    "Zone", "ZoneLoads", "ZoneModel", "boundaries", "check", "compare", "diff", "enrich", "facet", "init", "spaces",
    "stock",
]  # fmt: skip
