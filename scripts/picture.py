"""Draws a building as the architect modelled it, beside its zone model, both with the roof taken off.

usage: scripts/python ifcopenshell,matplotlib scripts/picture.py ENGINE IN.ifc OUT.png
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.path import Path as Outline
from numpy.typing import NDArray

Array = NDArray[np.float64]
Face = tuple[Array, tuple[float, float, float], int]  # its corners, its colour, and the part that it belongs to

WIDTH = 1400
TOWARDS_EYE = np.array([0.42, -0.70, 0.58])
LIGHT = np.array([0.25, -0.45, 0.86])
FABRIC = {"IfcWall": "#d9d2c5", "IfcSlab": "#b5b5b5", "IfcColumn": "#9a9a9a"}
OPENINGS = {"window": "#56b4e9", "door": "#0072b2"}
ZONES = ["#e69f00", "#5fbf9b", "#f0e442", "#cc79a7", "#b3a2e0", "#f4a582", "#a6d854", "#d5b48c"]


def drawn(source: str) -> Iterator[Face]:
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    model = ifcopenshell.open(source)
    meshes = []
    for kind, colour in FABRIC.items():
        for product in model.by_type(kind):
            shape = ifcopenshell.geom.create_shape(settings, product)
            mesh = shape.geometry
            meshes.append((np.reshape(mesh.verts, (-1, 3))[np.reshape(mesh.faces, (-1, 3))], colour, product.id()))
    roof = max(triangles[..., 2].min() for triangles, _, _ in meshes)
    for triangles, colour, part in meshes:
        if triangles[..., 2].min() < roof:
            yield from ((triangle, to_rgb(colour), part) for triangle in triangles)


def simulated(engine: str, source: str) -> Iterator[Face]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([engine, "export", source, "-o", f"{folder}/model.json", "--quiet"], check=True)
        model = json.loads(Path(folder, "model.json").read_text("utf-8"))["zone_model"]
    roof = max(point[2] for surface in model["surfaces"] for point in surface["outline"]) - 0.1
    for number, zone in enumerate(model["zones"]):
        for part in (part for room in zone["rooms"] for part in room["surfaces"]):
            surface = model["surfaces"][part]
            outline = np.array(surface["outline"])
            # Each side of a partition stands a little into its own zone, and shows that zone's colour.
            inward = -0.01 * normal(outline)
            if outline[:, 2].min() < roof:
                yield outline + inward, to_rgb(ZONES[number % len(ZONES)]), part
            for opening, side in ((opening, side) for opening in surface["openings"] for side in (0.5, 1.5)):
                yield np.array(opening["outline"]) + side * inward, to_rgb(OPENINGS[opening["class"]]), -2
    for part, shade in enumerate(model["shades"], len(model["surfaces"])):
        if (outline := np.array(shade["rings"][0]))[:, 2].min() < roof:
            yield outline, to_rgb(FABRIC["IfcSlab"]), part


def normal(corners: Array) -> Array:
    total = np.cross(corners - corners[0], np.roll(corners, -1, axis=0) - corners[0]).sum(axis=0)
    return np.asarray(total / max(float(np.linalg.norm(total)), 1e-12))


def render(faces: list[Face], frame: list[Face]) -> Array:
    """A parallel view with a depth buffer, as large as `frame` needs."""
    right = np.cross([0, 0, 1], TOWARDS_EYE)
    axes = np.array([axis / np.linalg.norm(axis) for axis in (right, np.cross(right, TOWARDS_EYE), TOWARDS_EYE)])
    extent = np.concatenate([face[0] for face in frame]) @ axes.T
    low, size = extent.min(axis=0) - 0.2, np.ptp(extent, axis=0) + 0.4
    shape = (int(WIDTH * size[1] / size[0]), WIDTH)
    image, depth, look = np.ones((*shape, 3)), np.full(shape, -np.inf), np.full((*shape, 4), -1.0)
    for corners, colour, part in faces:
        seen, facing = (corners @ axes.T - low) * WIDTH / size[0], axes @ normal(corners)
        start = np.floor(seen.min(axis=0)).astype(int).clip(0)
        x, y = np.mgrid[start[0] : int(seen[:, 0].max()) + 1, start[1] : int(seen[:, 1].max()) + 1].reshape(2, -1)
        if abs(facing[2]) > 1e-6:
            z = seen[0, 2] - (facing[0] * (x - seen[0, 0]) + facing[1] * (y - seen[0, 1])) / facing[2]
            shown = Outline(seen[:, :2]).contains_points(np.c_[x, y]) & (z > depth[y, x])
            at = y[shown], x[shown]
            depth[at], look[at] = z[shown], [part, *facing]
            image[at] = np.array(colour) * (0.65 + 0.35 * abs(normal(corners) @ LIGHT))
    for axis in (0, 1):
        image[np.abs(look - np.roll(look, 2, axis)).max(axis=2) > 0.2] = 0.25
    return image


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    engine, source, output = sys.argv[1:]
    before, after = list(drawn(source)), list(simulated(engine, source))
    figure, panels = plt.subplots(1, 2, figsize=(12, 4.6), layout="constrained")
    for panel, title, faces in zip(panels, ("The architect's model", "The zone model"), (before, after), strict=True):
        panel.imshow(render(faces, before + after))
        panel.set_title(title)
        panel.axis("off")
    figure.savefig(output, dpi=110)


if __name__ == "__main__":
    main()
