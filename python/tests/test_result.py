import json
import os
import pickle
import signal
import subprocess
import sys
import threading

import ifcopenshell
import pytest

import ifc_bem


def test_a_path_bytes_and_an_open_file_give_the_answers_on_paper(room):
    for source in (room, str(room), room.read_bytes(), ifcopenshell.open(room)):
        result = ifc_bem.enrich(source)
        assert [space.volume for space in result.spaces] == [30]
        assert sum(b.area for b in result.boundaries if b.class_ == "external") == pytest.approx(47)
        assert sum(o.area for surface in result.surfaces for o in surface.openings) == pytest.approx(3)


def test_the_command_and_the_module_write_the_same(pavilion, tmp_path):
    flags = ["--replace", "--angle", "10", "--envelope", "outer", "--json"]
    command = [sys.executable, "-m", "ifc_bem", "export", pavilion, "-o", tmp_path / "a.idf", *flags]
    line = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    summary = ifc_bem.enrich(pavilion, spaces="replace", angle=10).export(tmp_path / "b.idf", envelope="outer")
    assert (tmp_path / "a.idf").read_bytes() == (tmp_path / "b.idf").read_bytes()
    assert summary.items() <= line.items()


def test_objects_have_every_field_of_the_json(pavilion, tmp_path):
    result = ifc_bem.enrich(pavilion)
    result.export(tmp_path / "model.json")
    model = json.loads((tmp_path / "model.json").read_text("utf-8"))
    for name, items in (model | model["zone_model"]).items():
        if name in ("spaces", "boundaries", "shades", "zones", "surfaces"):
            assert {key.rstrip("_") for key in vars(getattr(result, name)[0])} == set(items[0])


def test_every_option_is_known_to_the_engine(room):
    for name in ifc_bem.Options.__annotations__:
        with pytest.raises(ifc_bem.OptionError) as caught:
            ifc_bem.enrich(room, **{name: [[]]})
        assert "no such option" not in str(caught.value)


def test_a_pickle_outlives_its_file(room, tmp_path):
    copy = tmp_path / "in.ifc"
    copy.write_bytes(room.read_bytes())
    result = ifc_bem.enrich(copy)
    pickled = pickle.dumps(result)
    copy.unlink()
    assert pickle.loads(pickled).boundaries == result.boundaries
    assert pickle.loads(pickle.dumps(result.zones)) == result.zones
    with pytest.raises(ifc_bem.ReadError):
        result.export(tmp_path / "out.idf", exact=True)


def test_a_check_names_what_it_finds(room, tmp_path):
    check = ifc_bem.check(room.with_name("gaps.ifc"), tolerance=0.002, bcf=tmp_path / "out.bcf")
    leak = next(finding for finding in check.findings if finding.kind == "leak")
    assert leak.subjects[0].global_id in leak.global_ids and (tmp_path / "out.bcf").read_bytes().startswith(b"PK")


def test_failures_are_typed(room, tmp_path):
    failures = [
        (ifc_bem.ReadError, lambda: ifc_bem.enrich(tmp_path / "none.ifc")),
        (ifc_bem.FormatError, lambda: ifc_bem.check(room.read_bytes()[:900])),
        (ifc_bem.ModelError, lambda: ifc_bem.boundaries(room)),
        (ifc_bem.OptionError, lambda: ifc_bem.enrich(room, angel=5)),
        (ifc_bem.OptionError, lambda: ifc_bem.enrich(room, angle=float("nan"))),
        (ifc_bem.OptionError, lambda: ifc_bem.enrich(7)),
        (ifc_bem.WriteError, lambda: ifc_bem.enrich(room).write_ifc(room)),
    ]
    for kind, call in failures:
        with pytest.raises(kind):
            call()


def test_progress_is_told_on_the_calling_thread_and_ctrl_c_is_heeded(pavilion):
    steps = []
    ifc_bem.enrich(pavilion, progress=lambda step, _: steps.append((step, threading.current_thread())))
    assert steps[0] == ("reading", threading.current_thread()) and steps[-1][0] == "writing"
    # A job in the background starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        ifc_bem.enrich(pavilion, progress=lambda *_: signal.raise_signal(signal.SIGINT))


def test_pandas_honeybee_and_notebooks_get_the_building(room):
    result = ifc_bem.enrich(room)
    assert result.to_frame("boundaries").groupby("class_").area.sum()["window"] == pytest.approx(1.2)
    assert result.to_honeybee().volume == pytest.approx(30)
    assert result._repr_html_().startswith("<iframe srcdoc=")


def test_a_year_is_simulated(room, weather, tmp_path):
    loads = ifc_bem.enrich(room).simulate(weather, out_dir=tmp_path / "run")
    assert [(zone.name, zone.heating_kwh) for zone in loads.zones] == [("Space 1", loads.heating_kwh)]
    # EnergyPlus's own table gives the same, in GJ.
    table = (tmp_path / "run/eplustbl.htm").read_text(errors="replace")
    assert f" {loads.heating_kwh * 0.0036:.2f}</td>" in table and loads.heating_kwh > 100


def test_a_room_with_no_cooling_overheats_and_less_so_behind_blinds(room, weather):
    free = {"rooms": [{"where": {}, "cooling": False}]}
    shaded = free | {"openings": [{"where": {}, "blinds": {"passes": 0.2, "above": 100}, "opens": 0.5}]}
    results = [ifc_bem.enrich(room, project=project) for project in (free, shaded)]
    assert results[0].zones[0].cooling is None
    blinds = {opening.blinds for surface in results[1].surfaces for opening in surface.openings}
    assert blinds == {None, ifc_bem.Blinds(passes=0.2, above=100)}
    hot, mild = (result.simulate(weather) for result in results)
    assert (hot.cooling_kwh, hot.warnings, hot.zones[0].overheating) == (0, [], hot.overheating)
    assert hot.overheating.degree_hours > mild.overheating.degree_hours > 0


def test_a_cold_store_runs_with_no_severe_error(room, weather):
    loads = ifc_bem.enrich(room, project={"rooms": [{"where": {}, "heating": 2, "cooling": 8}]}).simulate(weather)
    assert "; 0 Severe Errors" in loads.log.splitlines()[-1] and loads.cooling_kwh > loads.heating_kwh


def test_the_command_gives_the_loads_that_python_does(room, weather):
    loads = ifc_bem.enrich(room).simulate(weather)
    words = [sys.executable, "-m", "ifc_bem", "simulate", room, "--weather", weather, "--json"]
    [printed] = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["simulations"]
    assert (printed["heating_kwh"], printed["peak_cooling_w"]) == (loads.heating_kwh, loads.peak_cooling_w)
    assert sum(month.heating_kwh for month in loads.months) == pytest.approx(12 * loads.heating_kwh_per_m2)
    assert loads.months[0].heating_kwh > 5 * loads.months[6].heating_kwh and loads.months[6].hours_too_hot > 0


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script")
def test_an_extra_that_cannot_be_loaded_gives_way_to_the_path(room, weather, tmp_path, monkeypatch):
    (tmp_path / "pyenergyplus").mkdir()
    (tmp_path / "pyenergyplus/__init__.py").touch()
    program = tmp_path / "energyplus"
    program.write_text("#!/bin/sh\n[ $1 = --version ] && exit\necho from the PATH; exit 1\n")
    program.chmod(0o755)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ifc_bem.SimulationError, match="from the PATH"):
        ifc_bem.enrich(room).simulate(weather, out_dir=tmp_path / "run")
    program.unlink()
    with pytest.raises(ifc_bem.MissingExtraError):
        ifc_bem.enrich(room).simulate(weather)


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script")
def test_an_interrupt_ends_energyplus_and_takes_its_folder(room, weather, tmp_path):
    program, note = tmp_path / "energyplus", tmp_path / "note"
    program.write_text(f'#!/bin/sh\necho "$$ $PWD" > {note}.new; mv {note}.new {note}; exec sleep 600\n')
    program.chmod(0o755)

    def interrupt(step, share):
        if note.exists():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ifc_bem.enrich(room).simulate(weather, energyplus=program, progress=interrupt)
    process, folder = note.read_text().strip().split(" ", 1)
    assert not os.path.exists(folder)
    with pytest.raises(ProcessLookupError):
        os.kill(int(process), 0)


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script")
def test_a_failed_simulation_raises_with_its_message(room, weather, tmp_path):
    program = tmp_path / "energyplus"
    program.write_text("#!/bin/sh\necho '   **  Fatal  ** No such surface' > eplusout.err; exit 1\n")
    program.chmod(0o755)
    with pytest.raises(ifc_bem.SimulationError, match="No such surface"):
        ifc_bem.enrich(room).simulate(weather, energyplus=tmp_path, out_dir=tmp_path / "run")


def test_a_comparison_of_a_box_ends_in_equal_loads(room, weather):
    trials = ifc_bem.compare(room, [10], weather=weather)
    assert [trial.method for trial in trials] == ["facet", "segments", "triangulate", "triangles"]
    assert [trial.heating_kwh for trial in trials] == pytest.approx([trials[0].heating_kwh] * 4, rel=0.05)


def test_options_of_the_export_alone_need_no_second_run(room, weather, tmp_path, monkeypatch):
    options = {"weather": weather, "exact": True}
    ifc_bem.enrich(room, **options).export(tmp_path / "fresh.idf")
    result = ifc_bem.enrich(room)
    result.export(tmp_path / "plain.idf")
    runs = []
    run = ifc_bem._native.run
    monkeypatch.setattr(ifc_bem._native, "run", lambda *arguments: runs.append(arguments) or run(*arguments))
    result.export(tmp_path / "again.idf", **options)
    assert not runs and (tmp_path / "again.idf").read_bytes() == (tmp_path / "fresh.idf").read_bytes()
    result.export(tmp_path / "other.idf", tolerance=0.02)
    assert len(runs) == 1


def test_the_account_is_that_of_an_export(room, tmp_path):
    result = ifc_bem.enrich(room)
    assert (result.account.floor.heated, result.account.verdict, result.account.doubts) == (12, "sound", [])
    thin = ifc_bem.enrich(room, max_thickness=0.1)
    assert thin.account.verdict == thin.export(tmp_path / "a.idf")["export"]["account"]["verdict"] == "review"
    # Walls that are too thick lose their window as well.
    stakes = {doubt.kind: doubt.at_stake for doubt in thin.account.doubts}
    assert stakes["adiabatic"].envelope > 0 and stakes["left-out-glazing"].glazing > 0


def test_each_table_of_the_take_off_is_a_frame(room, weather, tmp_path):
    result = ifc_bem.enrich(room)
    surfaces = result.takeoff("surfaces")
    assert surfaces[surfaces.role == "outer wall"]["net area [m2]"].sum() == pytest.approx(35 - 1.2 - 1.8)
    assert result.takeoff("junctions").groupby("kind")["length [m]"].sum()["eaves"] == pytest.approx(14)
    summary = result.write_takeoff(tmp_path / "t.xlsx", weather=weather)
    watts = result.takeoff("rooms", weather=weather)["design heat load [W]"].sum()
    assert watts == pytest.approx(summary["export"]["design_heat_load"]["watts"]) and watts > 1000
    with pytest.raises(ifc_bem.OptionError):
        result.write_takeoff(tmp_path / "t.xlsx", "rooms")


def test_the_choices_of_a_doubt_are_tried_and_one_can_be_accepted(room):
    doubts = ifc_bem.enrich(room, max_thickness=0.1).doubts()
    walls = next(doubt for doubt in doubts if doubt.kind == "adiabatic")
    assert walls.choices[0].effect.heat_loss > 0 and walls.choices[-1].effect == ifc_bem.Effect(0, 0, 0)
    accepted = [{"doubt": doubt.id, "note": "Thick"} for doubt in doubts]
    account = ifc_bem.enrich(room, max_thickness=0.1, project={"accepted": accepted}).account
    assert account.verdict == "sound" and {doubt.note for doubt in account.accepted} == {"Thick"}
