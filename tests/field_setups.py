"""Runs that the tests of snapshots and of plots share."""

import subprocess

import numpy as np

from setups import flow, until

FORMATS = {"lagrange": {"Output/Fields": "true"},
           "linear": {"Output/Fields": "true", "Output/High-order cells": "false"},
           "hdf5": {"Output/Fields": "true", "Output/Field format": "hdf5"}}
VTU, HDF5 = FORMATS["lagrange"], FORMATS["hdf5"]

# Every scheme holds this exactly: at its points, or at the centroids of its cells.
SLOPE = {**flow("9 + x + 2*y + 3*z", "0.1; 0.2; 0.3", 2), **until(0)}


def slope(points):
    return 9 + np.asarray(points) @ [1, 2, 3]


def gmsh_mesh(folder, name):
    """The settings for one of the meshes of test_unstructured.py."""
    from test_unstructured import MESHES

    dimension, script, _ = MESHES[name]
    file = folder / f"{name}.geo"
    file.write_text(f'SetFactory("OpenCASCADE");\n{script}\n')
    subprocess.run(["gmsh", f"-{dimension}", "-format", "msh22", file], check=True,
                   capture_output=True)
    return {"Dimension": dimension, "Mesh/Model": "file",
            "Mesh/file/Name": file.with_suffix(".msh")}
