"""The parameter Plugins, with libraries that are compiled like the program's own files."""

import json
import os
import pathlib
import shlex
import shutil
import subprocess

import pytest

from setups import assert_same_solution

# A wall under another name, which the environment gives.
WALL = """
#include <wform/schemes/boundary_condition.h>
#include <cstdlib>
using namespace wform;
struct Wall : BoundaryCondition
{
  struct Settings
  {
    Section section;
    Parameter<double> height = section.declare<double>("Height", "1", "That of the wall.");
  };
  Wall(const Settings &settings, const Context &context)
  {
    settings.height.positive();
    wall = Plugin<BoundaryCondition>::registry().at("reflecting").declare(Parameters().root())(
        context);
  }
  void attach(const BoundaryPoints &points) override { wall->attach(points); }
  void fluxes(double time, const NumericalFlux &flux, const FaceStates &faces) override
  {
    wall->fluxes(time, flux, faces);
  }
  std::unique_ptr<BoundaryCondition> wall;
};
const Registration<BoundaryCondition, Wall> plugin(std::getenv("WALL_NAME"), "A wall of stone.");
"""


@pytest.fixture(scope="module")
def libraries(tmp_path_factory):
    database = pathlib.Path(os.environ["WFORM"]).parent / "compile_commands.json"
    if not database.exists():
        pytest.skip("needs the program in its build folder")
    entry, = [e for e in json.loads(database.read_text())
              if "wform_library.dir" in e["file"] and "source_schemes_dg" in e["file"]]
    command = shlex.split(entry["command"])
    folder = tmp_path_factory.mktemp("libraries")
    for name, source, compiler in (("wall", WALL, command[:command.index("-o")]),
                                   ("idle", "int idle = 1;", command[:1])):
        (folder / f"{name}.cc").write_text(source)
        subprocess.run(compiler + ["-shared", "-fPIC", folder / f"{name}.cc", "-o",
                                   folder / f"{name}.so"], cwd=entry["directory"], check=True)
    return folder


@pytest.fixture
def folder(wform, libraries, monkeypatch):
    monkeypatch.setenv("WALL_NAME", "stone")
    return pathlib.Path(shutil.copytree(libraries, wform.folder / "runs, mine"))


@pytest.mark.parametrize("text, settings", [
    ("set Boundary/stone/Height = 2\nset plugins = wall.so, ./wall.so", {}),
    ('{"Boundary": {"stone": {"Height": 2}}, "Plugins": ["wall.so"]}', {}),
    ("set Boundary/stone/Height = 2\nset Plugins = gone.so", {"Plugins": "wall.so"})])
def test_a_plugin_works_like_a_built_in_one(wform, folder, text, settings):
    (folder / "run.prm").write_text(text)
    result = wform(folder / "run.prm", settings, {"Boundary/By id": "0: Stone, 1: stone"}, ranks=2)
    again = wform(result.directory / "parameters.prm")
    assert result.warnings == again.warnings == []
    assert_same_solution(again, wform.defaults({"Boundary/Default": "reflecting"}), 0)
    assert "set Height = 2" in (again.directory / "parameters.prm").read_text()


@pytest.mark.parametrize("name", ["outflow only", "Outflow Only"])
def test_a_plugin_takes_the_place_of_a_newer_built_in_one(wform, folder, monkeypatch, name):
    monkeypatch.setenv("WALL_NAME", name)
    (folder / "run.prm").write_text(f"set Plugins = wall.so\nset Boundary/{name}/Height = 2")
    result = wform(folder / "run.prm", {"Boundary/Default": name})
    assert_same_solution(result, wform.defaults({"Boundary/Default": "reflecting"}), 0)

    shutil.copy(folder / "wall.so", folder / "second.so")
    message, = wform(folder / "run.prm", {"Plugins": "wall.so, second.so"}, status=2).messages
    assert "second.so" in message and "already taken" in message


def test_a_plugin_is_listed(wform, folder):
    listing = wform.call(["--print-parameters", "--set", f'Plugins="{folder}/wall.so"']).stdout
    assert "'stone': A wall of stone." in listing and "That of the wall." in listing


@pytest.mark.parametrize("library, name, cause", [
    ("gone.so", "stone", "No such file"), ("wall.cc", "stone", "as a shared library"),
    (".", "stone", "directory"), ("idle.so", "stone", "registers nothing"),
    ("wall.so", "Outflow", "'Outflow', which is already taken"),
    ("wall.so", "a/b", "'a/b', but a name needs")])
def test_bad_libraries(wform, folder, monkeypatch, library, name, cause):
    monkeypatch.setenv("WALL_NAME", name)
    (folder / "run.prm").write_text(f"\nset Plugins = {library}")
    message, = wform(folder / "run.prm", status=2).messages
    assert "line 2: Plugins" in message and library in message and cause in message
