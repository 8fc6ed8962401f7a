"""Each operation against the full topology of the same mesh, and against others that do its job."""

import time
from functools import partial

import gmsh
import numpy as np
from context import Contender, median_seconds
from topology import arrays
from vtkmodules.util import numpy_support
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkUnstructuredGrid
from vtkmodules.vtkFiltersExtraction import vtkExtractCells

OPERATIONS = ("topology", "face_neighbors", "node_graph", "lagrange_mesh", "renumber", "orient", "submesh",
              "merge_nodes", "invalid_cells", "diagnose", "refine", "refine+facets")


def timed(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def with_gmsh(points, cells, call):
    gmsh.clear()
    gmsh.model.addDiscreteEntity(3, 1)
    gmsh.model.mesh.addNodes(3, 1, np.arange(1, len(points) + 1), points.ravel())
    gmsh.model.mesh.addElementsByType(1, 4 if cells.shape[1] == 4 else 5, [], cells.ravel() + 1)
    return timed(call)


def with_vtk(points, cells):
    grid, rows, extractor = vtkUnstructuredGrid(), vtkCellArray(), vtkExtractCells()
    grid.SetPoints(vtkPoints())
    grid.GetPoints().SetData(numpy_support.numpy_to_vtk(points))
    rows.SetData(cells.shape[1], numpy_support.numpy_to_vtkIdTypeArray(cells.ravel().astype(np.int64), deep=True))
    grid.SetCells(10 if cells.shape[1] == 4 else 12, rows)
    extractor.SetInputData(grid)
    extractor.SetCellIds(list(range(0, len(cells), 2)), (len(cells) + 1) // 2)
    return timed(extractor.Update)


def peers(points, cells):
    """One run of each, on one thread. DOLFINx 0.5.2's create_submesh is left out: it takes minutes."""
    return {"lagrange_mesh": {"Gmsh": with_gmsh(points, cells, partial(gmsh.model.mesh.setOrder, 2))},
            "submesh": {"VTK": with_vtk(points, cells)},
            "refine": {"Gmsh": with_gmsh(points, cells, gmsh.model.mesh.refine)}}


def run(context):
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    for name in "ball", "hexahedra":
        stem = arrays.stem(context, name)
        start = partial(Contender, context.program("operations", "operations_contender"), stem)
        first = {operation: start().ask(operation, 2)[0] for operation in OPERATIONS}
        ours = start()
        times = median_seconds({(operation, threads): partial(ours.seconds, operation, threads)
                                for operation in OPERATIONS for threads in (1, 2)}, rounds=3, warms_up=False)
        del ours
        theirs = peers(*arrays.load(stem))
        print(f"{name:16} one thread     two    gain  two / topology  first run on two")
        for operation in OPERATIONS:
            one, two = times[operation, 1], times[operation, 2]
            print(f"  {operation:16} {one:8.3f} {two:7.3f} {one / two:6.2f}x {two / times['topology', 2]:14.2f}x {first[operation]:12.3f}",
                  *(f"  {peer} {seconds:.2f} s, {seconds / one:.1f}x" for peer, seconds in theirs.get(operation, {}).items()), flush=True)
    gmsh.finalize()
