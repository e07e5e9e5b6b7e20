"""The outcome of a run."""

import html
import json
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Unpack

from . import _native
from .data import Account, Boundary, Doubt, Finding, Material, Shade, Space, Surface, Zone, ZoneModel, build
from .energyplus import Loads, Setup
from .errors import OptionError, ReadError, WriteError, optional
from .options import Options, PathLike, Progress, encoded, local

Table = Literal["spaces", "boundaries", "shades", "zones", "surfaces", "materials", "warnings"]
TakeoffTable = Literal["summary", "rooms", "surfaces", "openings", "junctions", "envelope", "units"]


def _stamp(source: bytes | Path) -> tuple[int, int] | None:
    try:
        return None if isinstance(source, bytes) else (source.stat().st_size, source.stat().st_mtime_ns)
    except (OSError, ValueError):
        return None


class Result:
    """The spaces and boundaries of a building, in memory.

    A pickle holds the input and the options, and works the rest out again when it is first asked for.
    """

    def __init__(self, source: bytes | Path, stage: str, options: Options, progress: Progress | None) -> None:
        self._source, self._stamp, self._stage, self._options = source, _stamp(source), stage, encoded(options)
        self._outcome: _native.Outcome | None = _native.run(source, stage, self._options, progress)

    def _input(self) -> bytes | Path:
        if _stamp(self._source) != self._stamp:
            raise ReadError(f"{self._source!s} has changed or gone since it was read; run it again")
        return self._source

    def _run(self, changes: Options | None = None) -> _native.Outcome:
        if changes:
            source = self._input()
            options = encoded(json.loads(self._options) | changes)
            same_run = self._outcome.with_options(options) if self._outcome else None
            return same_run or _native.run(source, self._stage, options, None)
        self._outcome = self._outcome or _native.run(self._input(), self._stage, self._options, None)
        return self._outcome

    def __getstate__(self) -> dict[str, Any]:
        source = self._input()
        contents = source if isinstance(source, bytes) else source.read_bytes()
        return vars(self) | {"_source": contents, "_stamp": None, "_outcome": None}

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What the command prints with --json."""
        return dict(json.loads(self._run().data("summary")))

    @cached_property
    def spaces(self) -> list[Space]:
        """The drawn and the generated spaces."""
        return [build(Space, item) for item in self.summary["spaces"]]

    @cached_property
    def warnings(self) -> list[Finding]:
        """What was guessed or left out, worst first. `export` returns those that an export adds."""
        return [build(Finding, item) for item in self.summary["warnings"]]

    @cached_property
    def boundaries(self) -> list[Boundary]:
        """In the order of their spaces, each followed by its doors and windows."""
        return [build(Boundary, item) for item in json.loads(self._run().data("boundaries"))]

    @cached_property
    def shades(self) -> list[Shade]:
        """Balconies, eaves, sunshades and neighbours, where the architect drew them."""
        return [build(Shade, item) for item in json.loads(self._run().data("shades"))]

    @cached_property
    def zone_model(self) -> ZoneModel:
        """The simpler model that simulators get."""
        return build(ZoneModel, json.loads(self._run().data("zone_model")))

    @property
    def zones(self) -> list[Zone]:
        """Those of the zone model."""
        return self.zone_model.zones

    @property
    def surfaces(self) -> list[Surface]:
        """Those of the zone model."""
        return self.zone_model.surfaces

    @cached_property
    def materials(self) -> list[Material]:
        """The materials and the kinds of glazing and door, the largest area first."""
        return [build(Material, item) for item in json.loads(self._run().data("materials"))]

    @cached_property
    def account(self) -> Account:
        """The zone model held against the file: what is left out, the doubts, and a verdict."""
        return build(Account, json.loads(self._run().data("account")))

    def doubts(self, all: bool = False) -> list[Doubt]:
        """The doubts, with the choices of the first ten, or of all, tried. One that settles nothing is left out."""
        return build(Account, json.loads(self._run().doubts(all))["export"]["account"]).doubts

    def write_ifc(self, path: PathLike) -> None:
        """Writes the input again with the results in it, zipped if the name ends in .ifczip."""
        self._run().write("ifc", Path(path))

    def write_report(self, path: PathLike) -> None:
        """Writes the report, one HTML page."""
        self._run().write("html", Path(path))

    def write_materials(self, path: PathLike) -> None:
        """Writes the materials as a CSV table, to be edited and given as `materials=`."""
        self._run().write("csv", Path(path))

    def export(self, path: PathLike, format: str | None = None, **options: Unpack[Options]) -> dict[str, Any]:
        """Writes idf, osm, gbxml, hbjson, inp, json or glb, by `format` or else by the extension.

        Options given here hold for this export alone. Returns the summary, with what the export assumed and changed.
        """
        kind = format or Path(path).suffix[1:]
        if kind in ("ifc", "html", "csv"):
            raise OptionError(f"{kind} is no export; use write_ifc, write_report or write_materials")
        return dict(json.loads(self._run(options).write(kind, Path(path))))

    def to_honeybee(self, **options: Unpack[Options]) -> Any:
        """A `honeybee.model.Model`. It needs the extra `honeybee`, and `weather=` for the ground's temperatures."""
        model = optional("honeybee.model", "ifc-bem[honeybee]").Model
        return model.from_dict(json.loads(self._run(options).text("hbjson")))

    def to_frame(self, table: Table = "spaces") -> Any:
        """One of the lists as a `pandas.DataFrame`."""
        if table not in ("spaces", "boundaries", "shades", "zones", "surfaces", "materials", "warnings"):
            raise OptionError(f"there is no table {table!r}; ask for spaces, boundaries, zones or another of the lists")
        return optional("pandas", "pandas").DataFrame([asdict(row) for row in getattr(self, table)])

    def takeoff(self, table: TakeoffTable = "summary", **options: Unpack[Options]) -> Any:
        """One table of the take-off as a `pandas.DataFrame`, with the workbook's headings."""
        data = json.loads(self._run(options).takeoff(table))
        return optional("pandas", "pandas").DataFrame(data["rows"], columns=data["headings"])

    def write_takeoff(
        self, path: PathLike, table: TakeoffTable | None = None, **options: Unpack[Options]
    ) -> dict[str, Any]:
        """Writes the take-off as a workbook (.xlsx), or one of its tables as .csv. Returns the summary of an export."""
        suffix = Path(path).suffix.lower()
        if suffix != ".csv" and (suffix != ".xlsx" or table):
            raise OptionError("a take-off is written as .xlsx, which has all the tables, or as .csv, which has one")
        table = (table or "summary") if suffix == ".csv" else None
        return dict(json.loads(self._run(options).write_takeoff(table, Path(path))))

    def simulate(
        self,
        weather: PathLike,
        *,
        energyplus: PathLike | None = None,
        out_dir: PathLike | None = None,
        variant: str | None = None,
        progress: Progress | None = None,
    ) -> Loads:
        """The ideal loads of a year, for an EPW file.

        `energyplus` is an installation to use in place of the extra `simulate`. `out_dir` keeps its files. `variant`
        is one of the project file's.
        """
        changes: Options = {"weather": weather}
        if variant is not None:
            changes["variant"] = variant
        return build(Loads, json.loads(self._run(changes).simulate(Setup(energyplus, out_dir), progress)))

    def __repr__(self) -> str:
        count = sum(tally["count"] for tally in self.summary["boundaries"].values())
        return f"<ifc_bem.Result: {len(self.spaces)} spaces, {count} boundaries, {len(self.warnings)} warnings>"

    def _repr_html_(self) -> str | None:
        if self._stage in ("facet", "spaces"):
            return None
        page = html.escape(self._run().text("html").decode())
        return f'<iframe srcdoc="{page}" sandbox="allow-scripts" style="width:100%;height:640px;border:0"></iframe>'


def made(folder: PathLike) -> Path:
    """A folder, created if need be."""
    try:
        Path(local(folder)).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"cannot create the folder {folder}: {error}; choose another") from error
    return Path(folder).absolute()
