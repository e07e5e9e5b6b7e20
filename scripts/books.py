"""Holds the outputs of a building against one another: is each figure the same in all of them?

usage: python3 scripts/books.py ENGINE IN.ifc... [-- FLAGS]
It adds up the floor, the volume, the envelope, the glazing and the W/K from the console, the JSON, each sheet of the
workbook, the report's data, and the IDF's own vertices and layers. Exit 1 if any is not the summary's.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

Figures = dict[str, float]
Row = dict[str, Any]
#: The console has one decimal, and a sum of many rounded rows may be out by a share.
WITHIN, SHARE = 0.051, 2e-4
#: ISO 6946, in m2 K/W.
UPWARD, SIDEWAYS, DOWNWARD, OUTDOORS = 0.10, 0.13, 0.17, 0.04
#: The materials that stand for a whole door, pane or hole, whose U-value is rated with the films of a wall.
PANEL = re.compile(r"\d+ mm (Door|Frame|Glazing|Open to the outside|Closed opening)( \d+)?$")
WARMTH = {"room": 2, "void": 1, "unheated": 0}


def of_summary(export: Any) -> Figures:
    account = export["account"]
    return {
        "floor": account["floor"]["heated"],
        "volume": account["volume"]["heated"],
        "envelope": export["envelope"]["area"],
        "glazing": account["glazing"]["exported"],
        "W/K": export["envelope"]["heat_loss"],
    }


def of_console(text: str) -> Figures:
    patterns = {
        "floor": r"floor +(\S+) m2",
        "volume": r"floor .*\((\S+) m3",
        "envelope": r"envelope +(\S+) m2",
        "glazing": r"glazing +(\S+) m2",
        "W/K": r"heat loss +(\S+) W/K",
    }
    return {key: float(re.findall(f"(?m)^{pattern}", text)[0]) for key, pattern in patterns.items()}


def total(rows: Iterable[Row], key: str, wanted: Row | None = None) -> float:
    return sum(row.get(key) or 0.0 for row in rows if all(row.get(k) == v for k, v in (wanted or {}).items()))


def of_json(model: Any) -> Iterator[tuple[str, Figures]]:
    heated = [room for zone in model["zones"] if zone["use"] == "room" for room in zone["rooms"]]
    rooms = [room for zone in model["zones"] for room in zone["rooms"]]
    yield "rooms", {"floor": total(heated, "floor_area"), "volume": total(heated, "volume")}
    yield "rooms", {"W/K": total(rooms, "heat_loss")}
    surfaces = model["surfaces"]
    outer = [opening for surface in surfaces if surface["side"] == "external" for opening in surface["openings"]]
    yield "surfaces", {"envelope": total(surfaces, "area", {"in_envelope": True}), "W/K": total(surfaces, "heat_loss")}
    yield "openings", {"glazing": total(outer, "area", {"class": "window"})}


def sheets(path: Path) -> dict[str, list[list[Row]]]:
    """The tables of each sheet. A row of totals is a table of its own, with the headings of the one above."""
    book = zipfile.ZipFile(path)

    def parts(name: str, tag: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(book.read(f"xl/{name}.xml")).findall(f".//{{*}}{tag}")

    texts = ["".join(item.itertext()) for item in parts("sharedStrings", "si")]
    found: dict[str, list[list[Row]]] = {}
    for number, sheet in enumerate(parts("workbook", "sheet"), 1):
        tables = found[sheet.attrib["name"]] = []
        last, headings = -1, {}
        for row in parts(f"worksheets/sheet{number}", "row"):
            cells: Row = {}
            for cell in row:
                value = cell.findtext("{*}v", "")
                cells[cell.attrib["r"][0]] = texts[int(value)] if cell.get("t") == "s" else float(value)
            is_first, last = int(row.attrib["r"]) > last + 1, int(row.attrib["r"])
            if is_first:
                tables.append([])
            if is_first and cells["A"] != "total":
                headings = cells
            else:
                tables[-1].append({headings[column]: value for column, value in cells.items()})
    return found


def of_workbook(path: Path) -> Iterator[tuple[str, Figures]]:
    book = sheets(path)
    loss, heated, inside = "heat loss [W/K]", {"use": "heated"}, {"in envelope": "yes"}
    summary, basis = book["summary"]
    yield "summary", {"envelope": total(summary, "net area [m2]", heated), "W/K": total(summary, loss, heated)}
    values = {row["the building"]: row.get("value", 0.0) for row in basis}
    names = {
        "floor": "heated floor [m2]",
        "volume": "heated volume [m3]",
        "envelope": "whole envelope [m2]",
        "glazing": "glazing taken off [m2]",
        "W/K": "heat loss by transmission [W/K]",
    }
    yield "the building", {key: values[name] for key, name in names.items()}
    rooms, surfaces, openings, junctions = (book[name][0] for name in ("rooms", "surfaces", "openings", "junctions"))
    yield "rooms", {"floor": total(rooms, "floor area [m2]", heated), "volume": total(rooms, "volume [m3]", heated)}
    for table in (rooms, *book["units"]):
        yield "rooms, units", {"W/K": sum(total(table, f"to {way} [W/K]") for way in ("outdoors", "earth", "unheated"))}
    for table in book["units"]:
        yield "units", {"floor": total(table, "heated floor [m2]")}
    yield "surfaces", {"envelope": total(surfaces, "gross area [m2]", inside)}
    yield "surfaces, openings, junctions", {"W/K": total(surfaces + openings + junctions, loss, inside)}
    yield "openings", {"glazing": total(openings, "area [m2]", {"role": "window", "beyond": "outdoors"})}
    for table in book["envelope"]:
        yield "envelope", {"envelope": total(table, "area [m2]"), "W/K": total(table, loss)}


def of_report(page: str) -> Iterator[tuple[str, Figures]]:
    data = json.loads(re.findall(r'(?s)<script[^>]*id="data"[^>]*>(.*?)</script>', page)[0])
    yield "head", of_summary(data["export"])
    yield "envelope", {"envelope": total(data["envelope"], "area"), "W/K": total(data["envelope"], "heat_loss")}
    rooms = [space["room"] | {"use": space["use"]} for space in data["spaces"] if space["room"]]
    heated = {"use": "room"}
    yield "rooms", {"floor": total(rooms, "floor_area", heated), "volume": total(rooms, "volume", heated)}
    yield "rooms", {"W/K": total(rooms, "heat_loss")}
    yield "constructions", {"W/K": total(data["constructions"], "heat_loss")}
    faces = data["pieces"]["zones"]
    yield "faces", {"W/K": total(faces, "heat_loss"), "envelope": total((f for f in faces if "heat_loss" in f), "area")}
    yield "faces", {"glazing": total(faces, "area", {"class": "window", "side": "external"})}


def measured(fields: list[str]) -> tuple[float, float]:
    """The area of some vertices, and the z of their normal."""
    numbers = list(map(float, fields))
    points = [[numbers[i + axis] - numbers[axis] for axis in range(3)] for i in range(0, len(numbers), 3)]
    edges = list(zip(points, points[1:] + points[:1], strict=True))
    vector = [sum(a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for a, b in edges) / 2 for i in range(3)]
    area = math.hypot(*vector)
    return area, vector[2] / area


@dataclass
class Face:
    zone: str
    condition: str
    other: str | None
    area: float
    conductance: float


class Idf:
    """It does not say which voids are inside the envelope, so those come from the JSON, with the zones' uses."""

    def __init__(self, text: str, zones: list[Any]) -> None:
        self.objects: dict[str, dict[str, list[str]]] = defaultdict(dict)
        for entry in re.sub(r"!.*", "", text).split(";"):
            kind, *fields = (field.strip() for field in entry.split(","))
            if fields:
                self.objects[kind][fields[0]] = fields
        self.zones = dict(zip(self.objects["Zone"], zones, strict=True))

    def u_value(self, construction: str, films: float) -> float:
        if construction in self.objects["Construction:AirBoundary"]:
            return 1 / (SIDEWAYS + OUTDOORS)
        layers = self.objects["Construction"][construction][1:]
        if glazing := self.objects["WindowMaterial:SimpleGlazingSystem"].get(layers[0]):
            return float(glazing[1])
        resistance = SIDEWAYS + OUTDOORS if all(PANEL.search(layer) for layer in layers) else films
        for layer in layers:
            solid = self.objects["Material"].get(layer)
            resistance += (
                float(solid[2]) / float(solid[3]) if solid else float(self.objects["Material:NoMass"][layer][2])
            )
        return 1 / resistance

    def films(self, up: float, zone: str, condition: str, other: str | None) -> float:
        if other is not None:
            own, beyond = (WARMTH[self.zones[name]["use"]] for name in (zone, other))
            up *= (own > beyond) - (own < beyond)
        inner = UPWARD if up > 0.500001 else DOWNWARD if up < -0.500001 else SIDEWAYS
        return inner + {"Outdoors": OUTDOORS, "Ground": 0.0}.get(condition, inner)

    def faces(self) -> Iterator[Face]:
        surfaces = self.objects["BuildingSurface:Detailed"]
        openings = defaultdict(list)
        for fields in self.objects["FenestrationSurface:Detailed"].values():
            openings[fields[3]].append((fields[2], measured(fields[9:])[0]))
        for name, _, construction, zone, _, condition, twin, *rest in surfaces.values():
            area, up = measured(rest[4:])
            other = surfaces[twin][3] if twin else None
            parts = [*openings[name], (construction, area - sum(size for _, size in openings[name]))]
            films = self.films(up, zone, condition, other)
            conductance = sum(size * self.u_value(own, films) for own, size in parts)
            yield Face(zone, condition, other, area, 0.0 if condition == "Adiabatic" else conductance)

    def figures(self) -> Figures:
        inside = {name for name, zone in self.zones.items() if zone["rooms"][0]["heat_loss"] is not None}
        faces = list(self.faces())
        cold = defaultdict(list)
        for face in faces:
            if face.zone not in inside:
                cold[face.zone].append(face)
        warmth: dict[str | None, float] = defaultdict(float, dict.fromkeys(inside, 1.0))
        for _ in range(300):
            for zone, own in cold.items():
                conductance = sum(face.conductance for face in own)
                warmth[zone] = sum(face.conductance * warmth[face.other] for face in own) / max(conductance, 1e-9)
        envelope = [face for face in faces if face.zone in inside and face.other not in inside]
        surfaces, openings = (self.objects[f"{kind}Surface:Detailed"] for kind in ("Building", "Fenestration"))
        windows = [own for own in openings.values() if own[1] == "Window" and surfaces[own[3]][5] == "Outdoors"]
        sizes = [
            self.size(name) for name in self.zones if f"{name} loads" in self.objects["ZoneHVAC:IdealLoadsAirSystem"]
        ]
        return {
            "floor": sum(floor for floor, _ in sizes),
            "volume": sum(volume for _, volume in sizes),
            "envelope": sum(face.area for face in envelope),
            "glazing": sum(measured(own[9:])[0] for own in windows),
            "W/K": sum(face.conductance * (1 - warmth[face.other]) for face in envelope),
        }

    def size(self, zone: str) -> tuple[float, float]:
        """The floor and the volume that a zone or its spaces state."""
        volume, floor, *more = self.objects["Zone"][zone][8:]
        spaces = [float(fields[3]) for fields in self.objects["Space"].values() if fields[1] == zone]
        return 0.0 if "No" in more else float(floor), sum(spaces) if spaces else float(volume)


def faults(engine: str, source: str, flags: list[str]) -> list[str] | None:
    """None if the engine refuses the building."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def run(command: str, output: str, *more: str) -> str:
            words = [engine, command, source, "-o", str(folder / output), *flags, *more]
            return subprocess.run(words, capture_output=True, encoding="utf-8").stdout

        summary = json.loads(run("export", "m.idf", "--json"))
        if not summary["ok"]:
            return None
        run("export", "m.json")
        run("report", "m.html")
        found = [("console", of_console(run("takeoff", "m.xlsx")))]
        model = json.loads((folder / "m.json").read_text("utf-8"))["zone_model"]
        for output, parts in (
            ("JSON", of_json(model)),
            ("workbook", of_workbook(folder / "m.xlsx")),
            ("report", of_report((folder / "m.html").read_text("utf-8"))),
        ):
            found += [(f"{output}, {part}", figures) for part, figures in parts]
        found.append(("IDF", Idf((folder / "m.idf").read_text("utf-8"), model["zones"]).figures()))
    true = of_summary(summary["export"])
    return [
        f"{place}: {key} is {value:.2f}, and not {true[key]:.2f}"
        for place, figures in found
        for key, value in figures.items()
        if abs(value - true[key]) > WITHIN + SHARE * true[key]
    ]


def main() -> int:
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    if split < 2:
        sys.exit(__doc__)
    agreeing = tried = 0
    for source in words[1:split]:
        found = faults(words[0], source, words[split + 1 :])
        for fault in ["is refused"] if found is None else found:
            print(f"{Path(source).name}: {fault}", flush=True)
        tried += found is not None
        agreeing += found == []
    print(f"{agreeing} of {tried} buildings have the same figures in every output")
    return int(agreeing < tried or not tried)


if __name__ == "__main__":
    sys.exit(main())
