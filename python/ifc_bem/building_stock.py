"""Many buildings on Dask, each as one task and one row."""

import hashlib
import json
import os
import time
import uuid
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack

from . import memory
from .commands import enrich
from .errors import Error, OptionError, optional
from .options import Options, PathLike, absolute, encoded
from .records import Record, file_digest, input_digest
from .result import made

FORMATS = ("idf", "osm", "gbxml", "xml", "hbjson", "inp", "json", "glb", "ifc", "html")
COLUMNS = ("input", "ok", "error", "output", "skipped", "spaces", "floor_area", "volume", "warnings", "seconds")
ACCOUNT = ("verdict", "doubts", "floor_left_out", "glazing_left_out", "envelope_made_up")
LOADS = ("heating_kwh", "cooling_kwh")


@dataclass(frozen=True)
class Job:
    """What all buildings of one call share."""

    folder: Path
    format: str
    options: Options
    energyplus: PathLike | None
    #: Tells this call's records from those of earlier ones, since Dask does a dead worker's tasks again.
    call: str


def stock(
    paths: Iterable[PathLike],
    out_dir: PathLike,
    format: str = "idf",
    *,
    client: Any = None,
    energyplus: PathLike | None = None,
    **options: Unpack[Options],
) -> Any:
    """Exports each building into `out_dir`, and returns a `pandas.DataFrame` with a row for each, in their order.

    `client` is a `distributed.Client` whose workers see the same files; with none, a local cluster is started. With
    `weather=`, each building is simulated too. What an earlier call did is skipped if nothing that it read has changed.
    """
    if format not in FORMATS or isinstance(paths, str | os.PathLike):
        raise OptionError(f"stock needs a list of paths, and a format of {', '.join(FORMATS)}")
    distributed, pandas = (optional(name, "ifc-bem[dask]") for name in ("distributed", "pandas"))
    given = [os.fspath(path) for path in paths]
    inputs = list(dict.fromkeys(map(absolute, given)))
    # The cluster has the cores, so a building takes one.
    settings = json.loads(encoded({"threads": 1, **options}))
    job = Job(made(out_dir), format, settings, energyplus, call=uuid.uuid4().hex)
    with ExitStack() as stack:
        if client is None:
            # By default each worker is ended at its share of the memory, though the others are idle.
            cluster = distributed.LocalCluster(
                threads_per_worker=1, memory_limit=0, host="127.0.0.1", dashboard_address=None
            )
            client = stack.enter_context(distributed.Client(stack.enter_context(cluster)))
        rows = _rows(client, job, inputs)
    columns = COLUMNS + ACCOUNT + (LOADS if options.get("weather") else ())
    table = [dict.fromkeys(columns) | rows[os.path.abspath(path)] | {"input": path} for path in given]
    return pandas.DataFrame(table, columns=columns)


def _rows(client: Any, job: Job, paths: list[str]) -> dict[str, dict[str, Any]]:
    outcomes = _attempt(client, job, paths)
    rows = {}
    for path, outcome in outcomes.items():
        # Dask blames every task that a dying worker held, so each gets another turn, alone.
        last = _attempt(client, job, [path])[path] if isinstance(outcome, Exception) else outcome
        rows[path] = _failure(f"{type(last).__name__}: {last}") if isinstance(last, Exception) else last
    return rows


def _attempt(client: Any, job: Job, paths: list[str]) -> dict[str, dict[str, Any] | Exception]:
    """It waits on each future itself, since Dask's `wait` asks the default client, which may be another."""
    waiting = {path: client.submit(building, path, job, key=f"building-{uuid.uuid4()}") for path in paths}
    outcomes: dict[str, dict[str, Any] | Exception] = {}
    try:
        for path in paths:
            try:
                outcomes[path] = dict(waiting[path].result())
            except Exception as error:
                outcomes[path] = error
            # A result that is still wanted is worked out again if its worker dies.
            waiting.pop(path).release()
    finally:
        if waiting:
            client.cancel(list(waiting.values()))
    return outcomes


def _failure(error: str) -> dict[str, Any]:
    return {"ok": False, "skipped": False, "error": error}


def building(path: str, job: Job) -> dict[str, Any]:
    """One task. Its row is kept beside the output, with a digest of all that it depends on."""
    # Inputs of one name differ in their paths.
    output = job.folder / f"{Path(path).stem}-{hashlib.sha256(os.fsencode(path)).hexdigest()[:8]}.{job.format}"
    try:
        inputs = input_digest(path, job.options, job.energyplus)
        record = Record.of(output, inputs)
        if record is None:
            Record.path_for(output).unlink(missing_ok=True)
            row = _export(path, output, job)
            record = Record(inputs=inputs, output=file_digest(output), call=job.call, row=row)
            record.save(output)
    except (Error, OSError) as error:
        return _failure(str(error))
    finally:
        memory.return_soon()
    return record.row | {"output": str(output), "skipped": record.call != job.call}


def _export(path: str, output: Path, job: Job) -> dict[str, Any]:
    start = time.perf_counter()
    result = enrich(path, **job.options)
    writers = {"ifc": result.write_ifc, "html": result.write_report}
    summary = result.summary if job.format in writers else result.export(output, job.format)
    if job.format in writers:
        writers[job.format](output)
    account = result.account
    row: dict[str, Any] = {"ok": True, "spaces": len(result.spaces), "warnings": len(summary["warnings"])}
    row |= {"floor_area": account.floor.heated, "volume": account.volume.heated}
    row |= {"verdict": account.verdict, "doubts": len(account.doubts), "floor_left_out": account.floor.left_out}
    row |= {"glazing_left_out": account.glazing.left_out, "envelope_made_up": account.envelope.made_up}
    if weather := job.options.get("weather"):
        loads = result.simulate(weather, energyplus=job.energyplus)
        row |= {"heating_kwh": loads.heating_kwh, "cooling_kwh": loads.cooling_kwh}
    return row | {"seconds": time.perf_counter() - start}
