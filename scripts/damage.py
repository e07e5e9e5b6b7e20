"""Tests the account by damage: takes one wall, slab, pane, door or shade at a time out of some buildings.

usage: scripts/python ifcopenshell scripts/damage.py ENGINE IN.ifc... [--each 40] [--flags=--replace]
A result is `unharmed` if its heated floor is within 3 % of the whole building's. Otherwise it is `told` if the verdict
is `review` with a new doubt near the element, `misplaced` if the doubts lie elsewhere, and `silent` if it is `sound`.
A door leaves its opening empty. The shades are the elements that have that fate in the whole building.
"""

import argparse
import json
import random
import re
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.geom

#: The classes, with their shares of `--each`; and the share of the shades.
CLASSES = {("IfcWall",): 0.55, ("IfcSlab", "IfcRoof"): 0.3, ("IfcWindow", "IfcPlate"): 0.15, ("IfcDoor",): 0.15}
SHADES = 0.1
#: A doubt is at an element if it is this many metres from its box, or nearer.
NEAR = 5.0


@dataclass(frozen=True)
class Victim:
    """An element, its box, and the records that go with it."""

    name: str
    low: list[float]
    high: list[float]
    records: list[int]


def victims(path: Path, count: int, shades: list[str]) -> list[Victim]:
    """The same on every run."""
    file: Any = ifcopenshell.open(path)
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("disable-opening-subtractions", True)
    chosen = []
    for classes, share in CLASSES.items():
        products = [product for name in classes for product in file.by_type(name) if product.Representation]
        chosen += random.Random(1).sample(products, min(len(products), round(share * count)))
    others = [product for product in map(file.by_guid, shades) if product not in chosen]
    chosen += random.Random(1).sample(others, min(len(others), round(SHADES * count)))
    found = []
    for product in chosen:
        try:
            shape: Any = ifcopenshell.geom.create_shape(settings, product)
        except RuntimeError:
            continue
        axes = [shape.geometry.verts[axis::3] for axis in range(3)]
        links = [*getattr(product, "FillsVoids", []), *getattr(product, "HasOpenings", [])]
        records = [record.id() for record in (product, *links)]
        found.append(Victim(f"{product.is_a()} #{product.id()}", list(map(min, axes)), list(map(max, axes)), records))
    return found


def without(text: bytes, victim: Victim) -> bytes:
    for record in victim.records:
        text = re.sub(rb"\n#%d *= *IFC(?:[^';]|'[^']*')*;" % record, b"", text, count=1)
    return text


def account(engine: str, text: bytes, flags: list[str]) -> dict[str, Any] | None:
    """None if the engine refuses the building."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "in.ifc")
        source.write_bytes(text)
        command = [engine, "export", str(source), "-o", f"{folder}/out.idf", "--json", "--quiet", *flags]
        summary = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    return dict(summary["export"]["account"]) if summary["ok"] else None


def shades(engine: str, path: Path, flags: list[str]) -> list[str]:
    """Their GlobalIds."""
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "out.json")
        subprocess.run([engine, "export", str(path), "-o", str(model), "--quiet", *flags], check=True)
        elements = json.loads(model.read_bytes())["elements"]
    return [element["global_id"] for element in elements if element["fate"] == "shade"]


def outcome(whole: dict[str, Any], damaged: dict[str, Any] | None, victim: Victim) -> str:
    if damaged is None:
        return "refused"
    if abs(damaged["floor"]["heated"] - whole["floor"]["heated"]) <= 0.03 * whole["floor"]["heated"]:
        return "unharmed"
    if damaged["verdict"] == "sound":
        return "silent"
    known = [(doubt["position"], doubt["size"]) for doubt in whole["doubts"]]
    for doubt in damaged["doubts"]:
        ends = zip(victim.low, doubt["position"], victim.high, strict=True)
        if (doubt["position"], doubt["size"]) not in known and all(a - NEAR <= x <= b + NEAR for a, x, b in ends):
            return "told"
    return "misplaced"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("engine")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--each", type=int, default=40, help="the most walls, slabs and panes of one building")
    parser.add_argument("--flags", default="", help="for the engine")
    args = parser.parse_args()
    totals: Counter[str] = Counter()
    for path in args.files:
        text = path.read_bytes()
        whole = account(args.engine, text, args.flags.split())
        if whole is None:
            continue
        counts: Counter[str] = Counter()
        for victim in victims(path, args.each, shades(args.engine, path, args.flags.split())):
            damaged = account(args.engine, without(text, victim), args.flags.split())
            result = outcome(whole, damaged, victim)
            counts[result] += 1
            if damaged and result in ("silent", "misplaced"):
                floors = f"{whole['floor']['heated']:.0f} to {damaged['floor']['heated']:.0f} m2"
                print(f"  {result}: without {victim.name}, {floors}")
        print(f"{path.stem}: {dict(counts)}", flush=True)
        totals += counts
    print(", ".join(f"{count} {result}" for result, count in totals.most_common()), f"of {totals.total()}")
    return int(totals["silent"] + totals["misplaced"] > 0)


if __name__ == "__main__":
    raise SystemExit(main())
