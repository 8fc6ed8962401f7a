"""Checks that each basis spans the space of Basix's element, wherever both have one."""

import subprocess

import basix
import numpy as np

CELLS = {"segment": "interval", "triangle": "triangle", "quadrilateral": "quadrilateral",
         "tetrahedron": "tetrahedron", "hexahedron": "hexahedron", "wedge": "prism", "pyramid": "pyramid"}


def element_of_basix(shape, family, order):
    """None if Basix lacks it."""
    kind = getattr(basix.ElementFamily, "P" if family == "DP" else family)
    try:
        return basix.create_element(kind, getattr(basix.CellType, CELLS[shape]), order,
                                    basix.LagrangeVariant.equispaced, basix.DPCVariant.unset, family == "DP")
    except RuntimeError:
        return None


def distance(context, shape, family, order, element):
    """How far each of Basix's functions is from the span of faceplex's, of which there are as many."""
    text = subprocess.check_output([context.program("bases", "bases_contender"), shape, family, str(order),
                                    str(2 * element.dim)], text=True)
    lines = np.loadtxt(text.splitlines()).reshape(2 * element.dim, -1, 3)
    dim = basix.geometry(element.cell_type).shape[1]
    theirs = element.tabulate(0, lines[:, 0, :dim].copy())[0]
    ours = lines[:, 1:, :theirs.shape[2]]
    if ours.shape != theirs.shape:
        return np.inf
    ours, theirs = (table.transpose(0, 2, 1).reshape(-1, element.dim) for table in (ours, theirs))
    if np.linalg.matrix_rank(theirs) < element.dim:
        raise SystemExit("the points do not tell the functions apart")
    rest = theirs - ours @ np.linalg.lstsq(ours, theirs, rcond=None)[0]
    return np.max(np.linalg.norm(rest, axis=0) / np.linalg.norm(theirs, axis=0))


def has_conforming_pyramids():
    """In 0.5 and 0.9, the functions of order 1 are not linear on a pyramid's triangles."""
    line = np.array([[t, t / 3, 1 - t] for t in (0.25, 0.5, 0.75)])
    values = element_of_basix("pyramid", "P", 1).tabulate(0, line)[0]
    return np.allclose(values[0] + values[2], 2 * values[1])


def run(context):
    for shape in CELLS:
        if shape == "pyramid" and not has_conforming_pyramids():
            print(f"the pyramids of Basix {basix.__version__} do not conform with tetrahedra, and are left out")
            continue
        for family in ("P", "DP", "N1E", "RT"):
            found = {order: distance(context, shape, family, order, element) for order in range(1, 5)
                     if (element := element_of_basix(shape, family, order))}
            if not found:
                print(f"{shape:14} {family:4} Basix has none")
                continue
            print(f"{shape:14} {family:4} orders {list(found)}, apart by {max(found.values()):.0e}", flush=True)
            if not max(found.values()) < 1e-10:
                raise SystemExit(f"the spaces differ: {found}")
