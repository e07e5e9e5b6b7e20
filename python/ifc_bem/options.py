"""What a run may be told."""

import json
import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Protocol, TypedDict

from .errors import OptionError

PathLike = str | os.PathLike[str]
#: The path of a project file, or a dictionary in its form.
Project = PathLike | Mapping[str, Any]
#: Told the step under way, and the share of the run that is done.
Progress = Callable[[str, float], object]


class IfcFile(Protocol):
    """An `ifcopenshell.file`."""

    def to_string(self) -> str: ...


Source = PathLike | bytes | IfcFile


class Options(TypedDict, total=False):
    """The keywords of every function: the command's flags, with their meanings and defaults.

    `spaces` stands for --replace and --refit, and `with_` for --with. Lengths are metres and angles degrees.
    """

    project: Project | None
    variant: str | None
    detail: float
    envelope: Literal["inner", "centre", "outer"]
    zones: Literal["space", "group", "storey", "programme"]
    voids: Literal["keep", "merge"]
    perimeter: float | None
    exact: bool
    typical: Literal["none", "new", "1990s", "1970s", "passive"]
    with_: Sequence[PathLike]
    include: Sequence[str]
    exclude: Sequence[str]
    max_size: int
    angle: float
    max_deviation: float
    min_facet: float
    segments: int | None
    spaces: Literal["keep", "replace", "refit"]
    method: Literal["robust", "published"]
    tolerance: float
    min_volume: float
    max_hole: float
    heated: Sequence[str]
    unheated: Sequence[str]
    max_thickness: float
    max_gap: float
    ground_level: float | None
    geometry_only: bool
    weather: PathLike | None
    materials: PathLike | None
    threads: int


def local(path: PathLike) -> PathLike:
    """Refuses a URL, which would be taken for a relative path. One letter before the colon is a drive."""
    if isinstance(path, str) and re.match(r"[A-Za-z][A-Za-z0-9+.:-]+://", path):
        raise OptionError(f"{path} is a URL, and only paths are taken; copy the files, or mount their store")
    return path


def absolute(path: PathLike) -> str:
    return os.path.abspath(local(path))


def encoded(options: Mapping[str, object]) -> str:
    """As JSON, with paths that hold in any working directory."""

    def nested(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: nested(item) for key, item in value.items() if item is not None}
        if isinstance(value, list | tuple):
            return [nested(item) for item in value]
        if isinstance(value, os.PathLike):
            return absolute(value)
        return value.tolist() if hasattr(value, "tolist") else value

    def plain(name: str, value: Any) -> Any:
        hint = Options.__annotations__.get(name)
        if hint in (Sequence[str], Sequence[PathLike]):
            items = [value] if isinstance(value, str | os.PathLike) else value
            return [absolute(item) if hint == Sequence[PathLike] else item for item in items]
        if hint == Project | None and isinstance(value, Mapping):
            return nested(value)
        if hint in (PathLike | None, Project | None) and value is not None:
            return absolute(value)
        # A number of NumPy's.
        return value.item() if hasattr(value, "item") else value

    try:
        return json.dumps({name: plain(name, value) for name, value in options.items()}, sort_keys=True)
    except (TypeError, ValueError) as error:
        raise OptionError(f"an option has the wrong type: {error}") from error


def opened(source: Source) -> bytes | Path:
    """The contents of a file, or its path."""
    if isinstance(source, str | os.PathLike):
        return Path(local(source)).absolute()
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if hasattr(source, "to_string"):
        return source.to_string().encode()
    raise OptionError(f"the source must be a path, bytes or an ifcopenshell.file, and not {type(source).__name__}")
