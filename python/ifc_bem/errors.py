"""What can go wrong. Each message gives the cause and the remedy."""

import importlib
from types import ModuleType


class Error(Exception):
    """A failure that leaves no result. A fault of one element is a warning instead."""


class ReadError(Error):
    """An input cannot be read from disk."""


class FormatError(Error):
    """An input is no whole IFC file, materials table or weather file."""


class LimitError(Error):
    """An input is past one of the documented limits."""


class ModelError(Error):
    """The file is sound, but holds nothing that the stage can work on."""


class OptionError(Error, ValueError):
    """An option is unknown, or has a value that makes no sense."""


class WriteError(Error):
    """An output cannot be written. A file that was there before is untouched."""


class SimulationError(Error):
    """EnergyPlus did not finish. The message holds its own."""


class MissingExtraError(Error, ImportError):
    """A package that only this call needs is not installed."""


def optional(module: str, requirement: str) -> ModuleType:
    """Imports a module that is no requirement of the package."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(f"{module} cannot be imported; pip install '{requirement}'") from error
