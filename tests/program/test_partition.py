"""How the cells are divided among the ranks, which must change nothing but the speed."""

import shutil

import h5py
import numpy as np
import pytest

from field_setups import HDF5
from magnetic_setups import potential
from setups import (FIRST_ORDER, WALLS, assert_same_solution, box, degree, flow, refined, shell,
                    until)

# Each of these has cells with short steps in a small part of the mesh.
CORNER = {**flow("2 + x"), **box(2, 32), "Mesh/Static level": "if(x + y < 0.1, 3, 0)"}
STREAM = flow("2 + sin(2 * pi * (x + y + z))", "0.5; 0.3; 0.1", 1)
AT_THE_SEAM = {"Mesh/Static level": "if(x + y + z < 0.1, 3, 0)"}
PERIODIC = {**STREAM, **box(2, 24, periodic="true"), **AT_THE_SEAM, **until(0.1)}
MESHES = {
    "periodic": PERIODIC,
    "periodic in 3D": {**STREAM, **box(3, 8, periodic="true"), **degree(1), **until(0.25),
                       "Mesh/Static level": "if(x + y + z < 0.2, 3, 0)"},
    "curved": {**flow("2 + x / 4"), **shell(2, 3), **WALLS, **until(0.5),
               "Mesh/Static level": "if((x - 1)^2 + y^2 < 0.01, 3, 0)"},
    "transfinite": {**flow("2 + x / 4"), **WALLS, **refined(3), **until(0.2), "Dimension": 2,
                    "Mesh/Model": "generator", "Mesh/generator/Name": "plate_with_a_hole",
                    "Mesh/generator/Arguments":
                        "0.4 : 1 : 0 : 0 : 0 : 0 : 0, 0 : 0 : 1 : 1 : 2 : false",
                    "Mesh/Static level": "if((x - 0.4)^2 + y^2 < 0.005, 3, 0)"},
    "excised": {**STREAM, **box(2, 24, -1, 1), **until(0.2), "Mesh/Excision": "true",
                "Mesh/Excision radius": 0.3,
                "Mesh/Static level": "if((x - 0.3)^2 + y^2 < 0.005, 3, 0)"},
    "first order": {**PERIODIC, **FIRST_ORDER, **refined(1), **until(0.5)},
    "magnetic": {**PERIODIC, **potential("0; 0; 0.1 * sin(2 * pi * x) * sin(2 * pi * y)")},
    "adaptive": {**PERIODIC, "Adaptivity/Levels": 1, "Adaptivity/Step interval": 128,
                 "Adaptivity/Indicator": "expression",
                 "Adaptivity/expression/Level":
                     "if(abs(x - 0.3 - 4 * t) + abs(y - 0.5) < 0.1, 1, 0)"}}


def shares_out_groups(checkpoint):
    return b"cells_are_assigned" in (checkpoint / "manifest").read_bytes()


@pytest.mark.parametrize("ranks", [2, 5])
def test_each_rank_has_its_share_of_the_finest_cells(wform, ranks):
    result = wform.defaults(CORNER, until(0.05), HDF5, ranks=ranks)
    with h5py.File(sorted((result.directory / "fields").glob("*.h5"))[-1]) as file:
        rank, level = file["rank"][:].ravel().astype(int), file["level"][:].ravel()
    work, finest = np.bincount(rank, 2. ** level), np.bincount(rank[level == 3])
    assert len(work) == len(finest) == ranks
    assert work.max() < 1.15 * work.mean() and finest.max() < 1.15 * finest.mean()
    assert 0.9 < result.summary["load_balance"] <= 1


def test_the_output_does_not_show_the_partition(wform):
    # The probes lie on faces, where the first-order scheme has two values.
    probes = "; ".join(f"{i / 16}, {j / 16 + 0.01}" for i in range(1, 16) for j in range(16))
    settings = {**CORNER, **flow("2 + sin(9 * x + 5 * y)"), **FIRST_ORDER, **until(1.5), **HDF5,
                "Output/Field interval": 0.75, "Output/Probes": probes,
                "Checkpoint/Step interval": 128, "Checkpoint/Keep": 99}
    one, three = (wform.defaults(settings, ranks=ranks) for ranks in (1, 3))
    assert any(map(shares_out_groups, three.checkpoints))
    for name in ("probes.csv", "solution.csv"):
        assert (one.directory / name).read_bytes() == (three.directory / name).read_bytes(), name

    names = sorted(file.name for file in (one.directory / "fields").glob("*.h5"))
    assert len(names) == 3
    for name in names:
        with h5py.File(one.directory / "fields" / name) as a:
            with h5py.File(three.directory / "fields" / name) as b:
                assert np.array_equal(a["density"], b["density"])


def test_the_torus_in_3d_keeps_its_ranks_busy(wform):
    torus = {**box(3, "24, 16, 16", "1.25, 0, 0", "50, pi, 2 * pi", "false, false, true"),
             **degree(1), **until(4)}
    one, seven = (wform("torus.prm", torus, ranks=ranks) for ranks in (1, 7))
    assert_same_solution(one, seven, 0)
    assert seven.summary["load_balance"] > 0.9


@pytest.mark.parametrize("mesh", MESHES)
def test_sharing_out_the_groups_changes_no_result(wform, mesh):
    unbroken = wform.defaults(MESHES[mesh])
    saving = {"Checkpoint/Step interval": unbroken.summary["steps"] // 6, "Checkpoint/Keep": 9}
    first = wform.defaults(MESHES[mesh], saving, ranks=3)
    table = (unbroken.directory / "solution.csv").read_bytes()
    assert (first.directory / "solution.csv").read_bytes() == table
    masses = list(first.history["mass"])

    start = next(filter(shares_out_groups, first.checkpoints[:-1]))
    for ranks in (3, 2):
        for later in first.checkpoints:
            if later > start:
                shutil.rmtree(later)
        resumed = wform.defaults(MESHES[mesh], saving, ranks=ranks, directory=first.directory,
                                 flags=["--resume"])
        assert "Resuming" in resumed.stdout
        assert (resumed.directory / "solution.csv").read_bytes() == table
        if ranks == 3:
            assert list(resumed.history["mass"]) == masses


def blocks(wform, corners):
    """A mesh of unit squares or cubes, by their lowest corners."""
    dimension = len(corners[0])
    around = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    nodes, elements = {}, []
    for corner in corners:
        places = (tuple(np.add((*corner, 0)[:3], offset)) for offset in around[:2 ** dimension])
        numbers = (str(nodes.setdefault(place, len(nodes) + 1)) for place in places)
        elements.append(f"{len(elements) + 1} {2 * dimension - 1} 2 1 1 {' '.join(numbers)}")
    file = wform.folder / "blocks.msh"
    file.write_text("\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)),
        *(f"{number} {x} {y} {z}" for (x, y, z), number in nodes.items()), "$EndNodes",
        "$Elements", str(len(elements)), *elements, "$EndElements", ""]))
    return {**flow(), **WALLS, **until(0), "Dimension": dimension, "Mesh/Model": "file",
            "Mesh/file/Name": file}


@pytest.mark.parametrize("corners, is_pinched", [
    ([(0, 0), (1, 1)], True), ([(0, 0), (1, 1), (1, 0)], False),
    ([(0, 0, 0), (1, 1, 1)], True), ([(0, 0, 0), (1, 1, 0), (1, 0, 0)], False),
    ([(0, 0, 0), (1, 1, 0), *((x, y, z) for x in (0, 1) for y in (0, 1) for z in (-1, 1))], True)],
    ids=["corner", "ell", "corner in 3D", "ell in 3D", "edge between two slabs"])
def test_several_ranks_warn_of_parts_without_a_common_face(wform, corners, is_pinched):
    result = wform.defaults(blocks(wform, corners), ranks=2)
    assert ("without a common face" in result.stdout) == is_pinched


def test_one_rank_does_not_refine_across_such_a_corner(wform):
    # Stored checkpoints have this mesh: 4^3 cells in one square, and one in the other.
    result = wform.defaults(blocks(wform, [(0, 0), (1, 1)]), {"Mesh/Static level": "x < 1 ? 3 : 0"})
    assert result.summary["cells"] == 4 ** 3 + 1
