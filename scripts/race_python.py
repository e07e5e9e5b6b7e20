"""Times ifc_bem.enrich against the command on a model, an export after a changed rule, and a stock of copies of the
sample on one worker and on two.

usage: python scripts/race_python.py ENGINE IN.ifc BUILDINGS
It needs ifc-bem[dask], built with the profile dist, as pip does.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster

import ifc_bem

REVISIONS: dict[str, dict[str, Any]] = {
    "U-value": {"surfaces": [{"where": {"role": "outer wall"}, "u_value": 0.2}]},
    "programme": {"rooms": [{"where": {}, "programme": "office"}]},
    "north": {"site": {"north": 30}},
}


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def run_stock(paths: list[str], folder: Path, client: Client) -> None:
    if not ifc_bem.stock(paths, folder, client=client).ok.all():
        sys.exit("a building failed")


def time_revisions(source: str, output: Path) -> None:
    whole = min(seconds(lambda: ifc_bem.enrich(source).export(output)) for _ in range(5))
    result = ifc_bem.enrich(source)
    result.export(output)
    for name, project in REVISIONS.items():
        taken = min(seconds(partial(result.export, output, project=project)) for _ in range(15))
        print(f"another {name}: {taken:.3f} s, {100 * taken / whole:.0f} % of an export")


def main(engine: str, source: str, count: int, folder: Path) -> None:
    def command() -> None:
        subprocess.run([engine, "enrich", source, "-o", folder / "a.ifc", "--quiet"], check=True)

    turns = [(seconds(command), seconds(lambda: ifc_bem.enrich(source).write_ifc(folder / "b.ifc"))) for _ in range(15)]
    print("command {:.3f} s, module {:.3f} s".format(*map(min, zip(*turns, strict=True))))
    time_revisions(source, folder / "a.idf")
    sample = Path(__file__).parents[1] / "models/pavilion.ifc"
    paths = [str(shutil.copy(sample, folder / f"{i}.ifc")) for i in range(count)]
    for workers in (1, 2):
        cluster = LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
        with cluster, Client(cluster) as client:
            taken = seconds(run_stock, paths, folder / str(workers), client)
        print(f"{workers} workers: {60 * count / taken:.0f} buildings a minute")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], sys.argv[2], int(sys.argv[3]), Path(scratch))
