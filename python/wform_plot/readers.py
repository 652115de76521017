"""Reads one field of a snapshot, in either format."""

import pathlib
import tempfile

import h5py  # type: ignore
import meshio  # type: ignore
import numpy as np

from .cells import Cells
from .fields import Field
from .run import Array, Layout, PlotError, read_xml

# By dimension and number of corners: the corner, in VTK's order, at each corner of the cube.
CUBE_CORNERS = {(1, 2): [0, 1], (2, 3): [0, 1, 2, 2], (2, 4): [0, 1, 3, 2],
                (3, 4): [0, 1, 2, 2, 3, 3, 3, 3], (3, 5): [0, 1, 3, 2, 4, 4, 4, 4],
                (3, 6): [0, 1, 2, 2, 3, 4, 5, 5], (3, 8): [0, 1, 3, 2, 4, 5, 7, 6]}

CORNERS_BY_XDMF_CODE = {4: 3, 5: 4, 6: 4, 7: 5, 8: 6, 9: 8}


def cube_corners(blocks: list[Array], dimension: int) -> Array:
    return np.concatenate([block[:, CUBE_CORNERS[dimension, block.shape[1]]] for block in blocks])


def mixed_cube_corners(cells: Array, dimension: int) -> Array:
    """In XDMF's list of mixed shapes, a code precedes the points of each cell."""
    numbers, starts, start = cells.tolist(), [], 0
    while start < len(numbers):
        starts.append(start)
        start += 1 + CORNERS_BY_XDMF_CODE[numbers[start]]
    offsets = np.zeros((max(CORNERS_BY_XDMF_CODE) + 1, 2 ** dimension), dtype=int)
    for code in np.unique(cells[starts]):
        offsets[code] = CUBE_CORNERS[dimension, CORNERS_BY_XDMF_CODE[code]]
    return np.asarray(cells[np.array(starts)[:, None] + 1 + offsets[cells[starts]]])


def column(values: Array, field: Field) -> Array:
    return np.asarray(values.reshape(len(values), -1)[:, field.component], dtype=float)


def open_vtu(file: pathlib.Path) -> meshio.Mesh:
    """meshio refuses version 2.2, which only numbers the edges of a Lagrange hexahedron anew."""
    newer = b'"UnstructuredGrid" version="2.2"'
    with open(file, "rb") as stream:
        if newer not in stream.read(4096):
            return meshio.vtu.read(str(file))
    with tempfile.NamedTemporaryFile(suffix=".vtu") as copy:
        copy.write(file.read_bytes().replace(newer, newer.replace(b"2.2", b"0.1"), 1))
        copy.flush()
        return meshio.vtu.read(copy.name)


def read_vtu(file: pathlib.Path, layout: Layout, field: Field) -> Array:
    mesh = open_vtu(file)
    values = column(mesh.point_data[field.array], field)
    if field.positive:
        single = np.finfo(np.float32)
        lost = (values < single.tiny) | (values > single.max)
        values[lost] = 10 ** column(mesh.point_data[f"log10_{field.array}"], field)[lost]
    points = np.column_stack([mesh.points, values])

    # Whether as one Lagrange cell or as linear ones, a cell's lattice of points is in one piece.
    if layout.degree > 0:
        return points
    return np.asarray(points[cube_corners([block.data for block in mesh.cells], layout.dimension)])


def read_hdf5(file: pathlib.Path, layout: Layout, field: Field) -> Array:
    with h5py.File(file, "r") as data:
        points, values = data["points"][()], column(data[field.array][()], field)
        if layout.degree > 0:
            return np.column_stack([points, values])
        cells = data["cells"][()]
    corners = (cube_corners([cells], layout.dimension) if cells.ndim == 2
               else mixed_cube_corners(cells, layout.dimension))
    result = np.empty((*corners.shape, 4))
    for axis in range(3):
        result[..., axis] = points[corners, axis]
    result[..., 3] = values[:, None]
    return result


def pieces(file: pathlib.Path) -> list[pathlib.Path]:
    if file.suffix != ".pvtu":
        return [file]
    return [file.parent / piece.attrib["Source"] for piece in read_xml(file).iter("Piece")]


def read_piece(file: pathlib.Path, layout: Layout, field: Field) -> Cells:
    shape = (max(layout.degree, 1) + 1,) * layout.dimension
    read = read_hdf5 if file.suffix == ".h5" else read_vtu
    if not file.exists():
        raise PlotError(f"'{file}' is missing")
    try:
        return Cells(read(file, layout, field).reshape(-1, *shape, 4))
    except MemoryError:
        raise
    except Exception as error:  # The libraries raise all kinds for a damaged file.
        raise PlotError(f"cannot read '{file}': {str(error) or 'it is damaged'}") from None


def read_cells(file: pathlib.Path, layout: Layout, field: Field) -> Cells:
    parts = [read_piece(piece, layout, field) for piece in pieces(file)]
    return parts[0] if len(parts) == 1 else Cells(np.concatenate([p.lattice for p in parts]))
