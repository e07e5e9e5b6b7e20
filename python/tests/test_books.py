import subprocess
import sys
from pathlib import Path

import pytest

import ifc_bem

ROOT = Path(__file__).parents[2]
RULES = """version = 1
rooms = [{ where = { at = [1, 1, 1] }, use = "unheated" }]
surfaces = [{ where = { role = "roof" }, u_value = 0.2 }]
junctions = { eaves = 0.2, plinth = 0.3, floor-edge = 0.1, corner = -0.05 }
"""


@pytest.mark.parametrize("flags", [[], ["--voids", "merge", "--project", "rules.toml"]])
def test_every_output_of_a_small_building_has_the_same_figures(flags, tmp_path):
    (tmp_path / "rules.toml").write_text(RULES)
    buildings = [*ROOT.glob("tests/cases/*.ifc"), *ROOT.glob("models/*.ifc")]
    engine = Path(sys.executable).with_name("engine")
    words = [sys.executable, ROOT / "scripts/books.py", engine, *buildings, "--", *flags]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_envelope_and_the_units_add_up_to_the_building(pavilion, tmp_path):
    result = ifc_bem.enrich(pavilion)
    project = {"rooms": [{"where": {"storey": "First floor"}, "unit": "Upstairs"}]}
    envelope = result.export(tmp_path / "a.idf")["export"]["envelope"]
    assert result.takeoff("envelope")["heat loss [W/K]"].sum() == pytest.approx(envelope["heat_loss"], abs=0.01)
    assert sum(face.area for face in result.surfaces if face.in_envelope) == pytest.approx(envelope["area"])
    upstairs = result.takeoff("units", project=project).set_index("unit").loc["Upstairs"]
    floor = sum(space.floor_area for space in result.spaces if space.storey == "First floor")
    assert upstairs["floor area [m2]"] == pytest.approx(floor, abs=0.01)
