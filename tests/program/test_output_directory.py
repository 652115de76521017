"""No run loses or spoils the results of another."""

import os
import subprocess
import time

import pytest

from conftest import checkpoints_in
from gas_tables import Table
from setups import FIRST_ORDER, until

TUBE = "tube_mild_blast.prm"
SMALL = {"Mesh/box/Cells": 20, "Output/Fields": "true"}
SAVING = {"Checkpoint/Step interval": 5}


def contents(folder):
    return {file.relative_to(folder).as_posix(): file.read_bytes()
            for file in folder.rglob("*") if file.is_file()}


def old_numbers(directory, kind="results"):
    return sorted(int(folder.name.split("-")[-1]) for folder in directory.glob(f"{kind}-old-*"))


def test_a_second_run_is_refused_and_a_killed_one_leaves_no_lock(wform):
    directory = wform.folder / "shared"
    endless = [SMALL, SAVING, until(1e9), {"Output/History interval": 1000}]
    first = subprocess.Popen([os.environ["WFORM"]] + wform.arguments(TUBE, directory, endless),
                             stdout=subprocess.DEVNULL)
    try:
        while not checkpoints_in(directory):
            assert first.poll() is None
            time.sleep(0.02)
        for ranks in 1, 2:
            message, = wform(TUBE, SMALL, directory=directory, status=2, ranks=ranks).messages
            assert "another run is writing" in message
        assert first.poll() is None and old_numbers(directory) == []
    finally:
        first.kill()
        first.wait()
    assert wform(TUBE, SMALL, directory=directory).summary["status"] == "finished"


def test_a_fresh_run_moves_the_earlier_results_aside_whole(wform):
    directory = wform(TUBE, SMALL, {"Output/Field interval": 0.1, "Output/Probes": 0.5}).directory
    before = contents(directory)
    (directory / "notes.txt").write_text("mine")
    second = wform(TUBE, SMALL, until(0.05), directory=directory)
    assert str(directory / "results-old-1") in second.stdout
    assert contents(directory / "results-old-1") == before
    assert (directory / "notes.txt").exists() and not (directory / "probes.csv").exists()


def test_the_newest_and_the_largest_of_the_earlier_runs_stay(wform):
    directory = wform(TUBE, SMALL, SAVING, {"Mesh/box/Cells": 200}).directory
    for _ in range(4):
        last = wform(TUBE, SMALL, SAVING, until(0.1), {"Output/Earlier runs": 2},
                     directory=directory)
    assert old_numbers(directory) == old_numbers(directory, "checkpoints") == [1, 3, 4]
    assert f"in {directory / 'results-old-2'} and their checkpoints" in last.stdout


def test_reruns_remove_no_file_of_the_users_and_no_input(wform):
    few = {**SMALL, "Output/Earlier runs": 1}
    directory = wform(TUBE, few, until(0)).directory
    wform(TUBE, few, {"Mesh/box/Cells": 500}, directory=directory)
    old = directory / "results-old-1"
    refused = wform(TUBE, few, {"Problem/Model": "file", "Problem/file/Name": old / "solution.csv"},
                    directory=directory, status=2)
    assert "will in time remove" in refused.stderr
    (old / "notes.txt").touch()
    wform(TUBE, few, directory=directory)
    assert [file.name for file in old.iterdir()] == ["notes.txt"]


def test_a_second_study_keeps_the_table_of_the_first(wform):
    study = {"Study/Sweep": "refinements", "Study/Values": "0, 1", **SMALL}
    directory = wform(TUBE, study).directory
    table = (directory / "study.csv").read_text()
    wform(TUBE, study, until(0.1), directory=directory)
    assert (directory / "results-old-1" / "study.csv").read_text() == table
    assert old_numbers(directory / "refinements_1") == [1]


@pytest.mark.parametrize("kind", ["compose", "pycompose"])
def test_a_run_does_not_resume_with_another_gas_table(wform, kind):
    def write(index):
        table = Table(lambda rho, t, ye: (t, t / (index - 1)), [0.1, 1, 10], [0.01, 0.1, 1, 10])
        return {"Equation of state/Model": "table",
                "Equation of state/table/File": getattr(table, kind)(wform.folder / "gas")}

    again = {"directory": wform.defaults(write(1.5), SAVING, until(0.1)).directory,
             "flags": ["--resume"]}
    wform.defaults({"Equation of state/Model": "table",
                    "Equation of state/table/File": wform.folder / "gas"}, until(0.2), **again)
    message, = wform.defaults(write(1.4), until(0.3), status=2, **again).messages
    assert "Equation of state/table/File" in message and "contents" in message


def test_a_run_does_not_resume_on_another_mesh_file(wform):
    def write(height):
        (wform.folder / "mesh.inp").write_text(
            f"*NODE\n1,0,{-height}\n2,1,{-height}\n3,1,{height}\n4,0,{height}\n"
            "*ELEMENT,TYPE=CPS4\n1,1,2,3,4\n")
        return {"Dimension": 2, "Mesh/Model": "file", "Mesh/file/Name": wform.folder / "mesh.inp",
                **FIRST_ORDER}

    first = wform.defaults(write(1), SAVING)
    message, = wform.defaults(write(2), until(2), directory=first.directory, status=2,
                              flags=["--resume"]).messages
    assert "Mesh/file/Name" in message and "contents" in message


def test_reruns_remove_nothing_through_a_link(wform):
    directory, archive = wform.folder / "out", wform.folder / "archive"
    for n in range(7):
        wform.defaults({"Mesh/box/Cells": 4 if n == 0 else 40, "Output/Earlier runs": 1},
                       directory=directory)
        if n == 1:
            (directory / "results-old-1").rename(archive)
            (directory / "results-old-1").symlink_to(archive)
    assert (archive / "history.csv").exists()
    assert len(list(directory.glob("results-old-*"))) <= 3
