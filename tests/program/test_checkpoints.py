"""Runs that are stopped, killed or damaged, and then resumed."""

import os
import resource
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest

from conftest import ROOT, Program, checkpoints_in
from setups import FIRST_ORDER, assert_same_solution, box, flow, until

SAVING = {"Checkpoint/Step interval": 25, "Output/Fields": "true", "Output/Field interval": 0.03,
          "Output/History interval": 3, "Output/Probes": "0.3, 0.5"}
BLAST = {**SAVING, "Adaptivity/Levels": 0, "Mesh/box/Cells": 32}
LONG_BLAST = {**BLAST, "End time": 1, "Output/Field interval": 0.2}
SMOOTH = {**SAVING, **flow("1 + exp(-60 * ((x - 0.5)^2 + (y - 0.5)^2))", "0.5; 0.3; 0", 1),
          **box(2, 8, periodic="true"), "Adaptivity/Levels": 2,
          "Adaptivity/smoothness/Tolerance": 1e-4}


def interrupt(wform, settings, number, when=lambda directory, process: checkpoints_in(directory)):
    """Starts adaptive_blast.prm, sends a signal once `when` holds, and waits."""
    directory = wform.folder / "broken"
    arguments = wform.arguments("adaptive_blast.prm", directory, [settings])
    process = subprocess.Popen([os.environ["WFORM"]] + arguments, cwd=wform.folder, text=True,
                               stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    while process.poll() is None and not when(directory, process):
        time.sleep(1e-4)
    process.send_signal(number)
    message = process.communicate()[1]
    assert process.returncode != 0, "the run ended before the signal"
    return directory, process.returncode, message


def resume(wform, directory, *settings, **options):
    return wform("adaptive_blast.prm", *settings, directory=directory, flags=["--resume"],
                 **options)


def assert_same_files(a, b, but=()):
    names = ["solution.csv", "history.csv", "probes.csv"]
    names += [f"fields/{file.name}" for file in (a.directory / "fields").glob("*.vtu")]
    for name in names:
        assert (a.directory / name).read_bytes() == (b.directory / name).read_bytes(), name

    def series(result):
        lines = (result.directory / "fields.pvd").read_text().splitlines()
        return [line for line in lines if "DataSet" in line]

    assert series(a) == series(b)
    for key, value in a.summary.items():
        assert "second" in key or key in but or b.summary[key] == value, key


@pytest.fixture(scope="module")
def long_blast(tmp_path_factory, quick_commands):
    """By the name of a scheme: the settings of a long run, and that run without a break."""
    wform = Program(tmp_path_factory.mktemp("unbroken"), quick_commands)
    schemes = {"dg": LONG_BLAST,
               "first order": {**LONG_BLAST, **FIRST_ORDER, "Mesh/box/Cells": 128}}
    return {name: (settings, wform("adaptive_blast.prm", settings))
            for name, settings in schemes.items()}


@pytest.mark.parametrize("scheme, number", [
    ("dg", signal.SIGKILL), ("dg", signal.SIGTERM), ("dg", signal.SIGINT),
    ("first order", signal.SIGKILL), ("first order", signal.SIGTERM)])
def test_a_stopped_run_resumes_bit_for_bit(wform, long_blast, scheme, number):
    settings, unbroken = long_blast[scheme]
    directory, status, message = interrupt(wform, settings, number)
    if number != signal.SIGKILL:
        assert status == 1 and number.name in message and "--resume" in message
    assert_same_files(unbroken, resume(wform, directory, settings))


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU, signal.SIGHUP])
def test_the_signals_of_schedulers_lose_nothing(wform, number):
    # The tests themselves may run under nohup.
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    directory, status, message = interrupt(
        wform, {**LONG_BLAST, "Checkpoint/Step interval": 0}, number,
        lambda directory, process: (directory / "history.csv").exists())
    signal.signal(signal.SIGHUP, before)
    assert status == 1 and number.name in message
    assert checkpoints_in(directory) and (directory / "summary.json").exists()


def test_mpirun_passes_on_sigusr1(wform):
    directory = wform.folder / "out"
    arguments = wform.arguments("torus.prm", directory, [{"Mesh/box/Cells": "12, 8"}])
    process = subprocess.Popen(
        [os.environ["WFORM_MPIEXEC"], "-n", "2", os.environ["WFORM"], *arguments], text=True,
        stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    while process.poll() is None and not (directory / "history.csv").exists():
        time.sleep(1e-3)
    process.send_signal(signal.SIGUSR1)
    assert "SIGUSR1 stopped it" in process.communicate()[1] and process.returncode == 1
    assert checkpoints_in(directory) and (directory / "summary.json").exists()


def test_a_run_outlives_the_reader_of_its_log(wform):
    arguments = wform.arguments("tube_mild_blast.prm", wform.folder / "out", [])
    process = subprocess.Popen([os.environ["WFORM"]] + arguments, stdout=subprocess.PIPE)
    process.stdout.close()
    assert process.wait() == 0 and (wform.folder / "out" / "solution.csv").exists()


def test_a_shorter_run_removes_the_snapshots_of_a_longer_one(wform):
    series = {"Output/Fields": "true", "Output/Field interval": 0.1, "Mesh/box/Cells": 20}
    directory = wform("tube_mild_blast.prm", series, ranks=2).directory
    (directory / "fields" / "fields-00003.png").touch()
    wform("tube_mild_blast.prm", series, {"End time": 0.1}, directory=directory)
    assert sorted(file.name for file in (directory / "fields").iterdir()) == [
        "exact-00000.csv", "exact-00001.csv", "fields-00000.vtu", "fields-00001.vtu",
        "fields-00003.png", "layout.json"]


def test_a_signal_saves_a_run_that_asked_for_no_checkpoints(wform, long_blast):
    settings = {**LONG_BLAST, "Checkpoint/Step interval": 0}
    directory, _, _ = interrupt(wform, settings, signal.SIGTERM,
                                lambda directory, process: (directory / "history.csv").exists())
    assert_same_files(long_blast["dg"][1], resume(wform, directory, settings))


def test_a_run_killed_during_a_checkpoint(wform, long_blast):
    settings = {**LONG_BLAST, "Checkpoint/Step interval": 2, "Checkpoint/Keep": 999}

    def is_held(directory, process):
        """Freezes the run if it has one checkpoint, and the next half written."""
        def is_writing():
            return (directory / "checkpoints/draft/cells-0").exists() and checkpoints_in(directory)

        if not is_writing():
            return False
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)
        if is_writing():
            return True
        process.send_signal(signal.SIGCONT)
        return False

    directory, _, _ = interrupt(wform, settings, signal.SIGKILL, is_held)
    assert (directory / "checkpoints" / "draft").exists()
    assert_same_files(long_blast["dg"][1], resume(wform, directory, settings))


@pytest.mark.parametrize("before, after", [(1, 1), (1, 3), (3, 2)])
@pytest.mark.parametrize("setup", [{}, {**box(1, 32, periodic="true"), "Output/Probes": 0.3,
                                        **flow("1 + exp(-900 * (x - 0.5)^2)", "0.5; 0; 0", 1)}],
                         ids=["2d", "1d"])
def test_an_adaptive_run_resumes_on_other_ranks(wform, setup, before, after):
    unbroken = wform("adaptive_blast.prm", SMOOTH, setup)
    assert len(set(unbroken.history["cells"])) > 1

    first = wform("adaptive_blast.prm", SMOOTH, setup, {"Checkpoint/Keep": 99}, ranks=before)
    for later in first.checkpoints[1:]:
        shutil.rmtree(later)
    resumed = resume(wform, first.directory, SMOOTH, setup, ranks=after)
    assert "step 25" in resumed.stdout
    assert_same_solution(unbroken, resumed, 0)
    assert list(resumed.history["step"]) == list(unbroken.history["step"])
    assert resumed.mass_defect() < 1e-12


def test_a_mesh_of_simplices_resumes_on_other_ranks(wform):
    setup = {**FIRST_ORDER, "Adaptivity/Levels": 0, "Mesh/Model": "generator",
             "Mesh/generator/Name": "hyper_cube", "Mesh/generator/Arguments": "0 : 1 : false",
             "Mesh/generator/Convert to simplices": "true", "Mesh/Global refinements": 3,
             "Output/Field interval": 0.1, "Checkpoint/Step interval": 1000}
    setup.update(flow("2 + sin(5 * x)", "0.5; 0.3 * y; 0", 1))
    first = wform("adaptive_blast.prm", setup, until(0.1), ranks=3)
    assert_same_solution(wform("adaptive_blast.prm", setup), resume(wform, first.directory, setup),
                         1e-10)


def test_a_finished_run_can_be_extended(wform):
    first = wform("adaptive_blast.prm", BLAST, until(0.06))
    assert_same_files(wform("adaptive_blast.prm", BLAST, until(0.1)),
                      resume(wform, first.directory, BLAST, until(0.1)))


def test_checkpoints_rotate_and_come_by_the_clock(wform):
    result = wform("adaptive_blast.prm", BLAST, until(0.05), {
        "Checkpoint/Step interval": 0, "Checkpoint/Wall time interval": 1e-9, "Checkpoint/Keep": 3})
    last = result.summary["steps"]
    assert [int(c.name[5:]) for c in result.checkpoints] == [last - 2, last - 1, last]


def flip_a_bit(file):
    data = bytearray(file.read_bytes())
    data[len(data) // 2] ^= 1
    file.write_bytes(data)


@pytest.mark.parametrize("damage", [
    lambda newest: flip_a_bit(newest / "cells-0"),
    lambda newest: flip_a_bit(newest / "manifest"),
    lambda newest: os.truncate(newest / "cells-0", 1000),
    lambda newest: os.truncate(newest / "manifest", 0),
    lambda newest: (newest / "cells-0").unlink()])
def test_a_damaged_checkpoint_gives_way_to_the_one_before(wform, damage):
    unbroken, damaged = (wform("adaptive_blast.prm", BLAST, until(0.1)) for _ in range(2))
    newest = damaged.checkpoints[-1]
    damage(newest)
    resumed = resume(wform, damaged.directory, BLAST, until(0.1))
    assert "warning" in resumed.stderr and newest.name in resumed.stderr
    assert_same_files(unbroken, resumed, but=["warnings"])


def test_a_checkpoint_that_does_not_fit_is_refused(wform):
    directory = wform("adaptive_blast.prm", BLAST, until(0.02)).directory
    files = {file: file.read_bytes() for file in directory.rglob("*") if file.is_file()}
    for name, value in (("Scheme/Degree", 3), ("Mesh/box/Cells", 16), ("End time", 0.01),
                        ("Equation of state/ideal gas/Adiabatic index", 1.4),
                        ("Scheme/Method", "lax friedrichs"), ("Problem/expressions/Density", 2)):
        message, = resume(wform, directory, BLAST, {name: value}, status=2).messages
        assert name in message and "checkpoint" in message
    assert all(file.read_bytes() == content for file, content in files.items())

    resume(wform, directory, BLAST, until(0.03),
           {"Equation of state/ideal gas/Adiabatic index": "1.6666666666666667"})
    assert "no checkpoint" in resume(wform, wform.folder / "nowhere", status=2).messages[0]


def test_a_fresh_run_sets_earlier_checkpoints_aside(wform):
    first = wform("adaptive_blast.prm", BLAST, until(0.02))
    name = first.checkpoints[-1].name
    second = wform("adaptive_blast.prm", BLAST, until(0.01), directory=first.directory)
    assert "checkpoints-old-1" in second.stdout
    assert (first.directory / "checkpoints-old-1" / name / "manifest").exists()
    assert name not in [c.name for c in first.checkpoints]


def test_a_checkpoint_that_cannot_be_written_leaves_the_older_ones_whole(wform):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10 ** 7, 10 ** 7))

    settings = {**BLAST, "Mesh/box/Cells": 192, "Output/Fields": "false",
                "Output/Point table": "false"}
    directory = wform("adaptive_blast.prm", settings, until(0.001)).directory
    before = checkpoints_in(directory)
    arguments = wform.arguments("adaptive_blast.prm", directory, [settings, until(0.002)])
    process = subprocess.run([os.environ["WFORM"], "--resume"] + arguments, text=True,
                             capture_output=True, preexec_fn=limit_file_size)
    assert process.returncode == 1 and "cannot write" in process.stderr
    assert checkpoints_in(directory) == before
    assert resume(wform, directory, settings, until(0.002)).stderr == ""


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("version", [1, 2])
def test_each_format_opens(wform, version, ranks):
    """The stored run ended at its checkpoint, so resuming it writes that solution again."""
    stored = ROOT / "tests" / "data" / f"format_{version}"
    directory = wform.folder / "old"
    shutil.copytree(stored, directory)
    resumed = wform(stored / "run.prm", directory=directory, flags=["--resume"], ranks=ranks)

    expected = np.genfromtxt(stored / "solution.csv", delimiter=",", names=True)
    assert resumed.summary["steps"] > 0 and len(resumed.points) == len(expected)
    for name in ("rho", "vx", "p"):
        assert np.sort(resumed.points[name]) == pytest.approx(np.sort(expected[name]), rel=1e-12)

    further = wform(stored / "run.prm", until(0.2), directory=directory, flags=["--resume"])
    assert further.error < 1e-3 and further.mass_defect() < 1e-12
