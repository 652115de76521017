"""Ordinary mesh files that are easy to misread. A uniform flow measures them: its flux through a
boundary gives that boundary's length."""

import pathlib
import re
import struct
import subprocess

import numpy as np
import pytest

from setups import FIRST_ORDER, PRESCRIBED, flow, until

MESHES = pathlib.Path(__file__).resolve().parent.parent / "data" / "meshes"
ABBREVIATED = (MESHES / "abbreviated.inp").read_text()
VTK = (MESHES / "string_array.vtk").read_text()


def run(wform, content, **options):
    file = wform.folder / "mesh"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return wform.defaults(FIRST_ORDER, flow(velocity="0.6 / sqrt(2); 0.6 / sqrt(2); 0"), PRESCRIBED,
                          {"Dimension": 2, "Mesh/Model": "file", "Mesh/file/Name": file},
                          until(0), **options)


def lengths(result):
    """Of the boundaries, by id, if each is straight and lies along an axis."""
    first = result.history[0]
    return {int(name[10:]): abs(first[name]) / (1.25 * 0.6 / np.sqrt(2))
            for name in result.history.dtype.names if name.startswith("mass_flux_")}


def test_a_partitioned_gmsh_file_keeps_its_ids(wform):
    found = lengths(run(wform, (MESHES / "partitioned.msh").read_text()))
    assert set(found) == {7, 20, 300}
    assert (found[7], found[300]) == pytest.approx((1, 1))


def test_periodic_sides_get_a_warning(wform):
    result = run(wform, (MESHES / "periodic.msh").read_text())
    assert "Warning: the mesh has periodic" in result.stdout


def test_gmsh_without_a_physical_surface(wform):
    (wform.folder / "a.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Physical Curve(7) = {4};\n')
    subprocess.run(["gmsh", "-v", "1", "-2", "a.geo"], cwd=wform.folder, check=True)
    message, = run(wform, (wform.folder / "a.msh").read_text(), status=2).messages
    assert "physical groups" in message


def test_cylindrical_nodes(wform):
    result = run(wform, (MESHES / "polar_nodes.inp").read_text())
    assert result.points["weight"].sum() == pytest.approx(0.75)


def test_sets_of_the_part_and_of_the_assembly_stay_apart(wform):
    text = (MESHES / "two_sets.inp").read_text()
    assert lengths(run(wform, text))[1] == pytest.approx(1)
    assert lengths(run(wform, text.replace("Set-1, S1", "P-1.Set-1, S1")))[1] == pytest.approx(2)


@pytest.mark.parametrize("line", ["*ELSET,ELSET=a,GEN", "*ELSET,ELS=a,\nGENERATE",
                                  "*Elset, generate,\n elset = a", "*ELSET,ELSET=a,GEN,"])
def test_abbreviated_and_continued_keyword_lines(wform, line):
    text = ABBREVIATED.replace("*ELSET,ELSET=a,GEN", line)
    assert lengths(run(wform, text))[1] == pytest.approx(3)


@pytest.mark.parametrize("lines, name", [
    ("*SYSTEM\n1, 0, 0", "*SYSTEM"), ("*NGEN\n1, 3", "*NGEN"), ("*Nmap, type=scale\n0", "*NMAP"),
    ("*ELGEN\n1, 2", "*ELGEN"), ("*SURFACE,NAME=b,COMBINE=UNION\nbottom", "COMBINE")])
def test_what_would_change_the_mesh_is_refused_by_name(wform, lines, name):
    message, = run(wform, ABBREVIATED + lines + "\n", status=2).messages
    assert name in message and "damaged" not in message


@pytest.mark.parametrize("text", [
    VTK, re.sub(r"^[A-Z_]{4,}\b|UNSTRUCTURED_GRID", lambda m: m[0].lower(), VTK, flags=re.M),
    VTK + "POINT_DATA 18\nCOLOR_SCALARS c 3\n" + "0 0 1\n" * 18
    + "TEXTURE_COORDINATES t 2 float\n" + "0 1\n" * 18
    + "FIELD f 2\nNULL_ARRAY\nnames 1 18 string\n" + "a\n\n" * 9], ids=["string", "case", "others"])
def test_vtk_arrays_that_do_not_matter(wform, text):
    found = lengths(run(wform, text))
    assert (found[7], found[300]) == pytest.approx((1, 1))


def test_a_damaged_count_of_strings_does_not_hang(wform):
    text = VTK + "FIELD f 1\nnames 4000000000 4000000000 string\na\n"
    message, = run(wform, text, status=2).messages
    assert "cut off" in message


def test_strings_in_binary_vtk(wform):
    content = (b"# vtk DataFile Version 3.0\nt\nBINARY\nDATASET UNSTRUCTURED_GRID\n"
               b"FIELD f 1\nnames 1 2 string\n\xc2a\n" + struct.pack(">H", 0x8000 + 70) + b"b" * 70
               + b"\nPOINTS 3 float\n" + struct.pack(">9f", 0, 0, 0, 2, 0, 0, 0, 3, 0)
               + b"\nCELLS 1 4\n" + struct.pack(">4i", 3, 0, 1, 2)
               + b"\nCELL_TYPES 1\n" + struct.pack(">i", 5) + b"\n")
    assert run(wform, content).points["weight"].sum() == pytest.approx(3)


def test_a_part_without_an_instance_is_left_out(wform):
    result = run(wform, (MESHES / "unused_part.inp").read_text())
    assert result.points["weight"].sum() == pytest.approx(2)
