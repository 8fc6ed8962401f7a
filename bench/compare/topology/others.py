"""The other libraries' side of the topology comparison.

Each function returns a run: a function that does the job afresh and gives its seconds and the
number of faces of each dimension.
"""

import itertools
import time

import dolfinx.mesh
import numpy as np
import scipy.sparse
import ufl
from mpi4py import MPI
from petsc4py import PETSc


def dolfinx_mesh(comm, points, cells, **options):
    """The mesh of tetrahedra or hexahedra; DOLFINx lists a hexahedron's corners lexicographically."""
    shape = "tetrahedron" if cells.shape[1] == 4 else "hexahedron"
    if shape == "hexahedron":
        cells = cells[:, [0, 1, 3, 2, 4, 5, 7, 6]]
    domain = ufl.Mesh(ufl.VectorElement("Lagrange", shape, 1))
    return dolfinx.mesh.create_mesh(comm, np.ascontiguousarray(cells, np.int64), points, domain, **options)


def dolfinx_topology(mesh):
    """All entities, all connectivities between different dimensions, and the permutations."""
    for dim in (2, 1):
        mesh.topology.create_entities(dim)
    for first, second in itertools.permutations(range(4), 2):
        mesh.topology.create_connectivity(first, second)
    mesh.topology.create_entity_permutations()
    return [mesh.topology.index_map(dim).size_global for dim in range(4)]


def with_dolfinx(points, cells):
    def run():
        mesh = dolfinx_mesh(MPI.COMM_SELF, points, cells)
        start = time.perf_counter()
        counts = dolfinx_topology(mesh)
        return time.perf_counter() - start, counts

    return run


def with_petsc(points, cells):
    """DMPlexInterpolate alone, which builds the faces and the tables between adjacent dimensions."""
    order = [1, 0, 2, 3] if cells.shape[1] == 4 else [0, 3, 2, 1, 4, 5, 6, 7]

    def run():
        plex = PETSc.DMPlex().createFromCellList(
            3, np.ascontiguousarray(cells[:, order]), points, interpolate=False, comm=PETSc.COMM_SELF)
        start = time.perf_counter()
        plex.interpolate()
        seconds = time.perf_counter() - start
        counts = [end - first for first, end in map(plex.getDepthStratum, range(4))]
        plex.destroy()
        return seconds, counts

    return run


def with_sparse_products(points, cells):
    """PySOFE's method, for simplices: unique rows, then transposes and products of 0/1 matrices."""

    def vertex_matrix(faces):
        starts = np.arange(0, faces.size + 1, faces.shape[1])
        return scipy.sparse.csr_matrix(
            (np.ones(faces.size, np.int8), faces.ravel(), starts), shape=(len(faces), len(points)))

    def run():
        start = time.perf_counter()
        to_vertices = {3: vertex_matrix(cells)}
        for dim in (1, 2):
            local = cells[:, list(itertools.combinations(range(4), dim + 1))].reshape(-1, dim + 1)
            to_vertices[dim] = vertex_matrix(np.unique(np.sort(local, axis=1), axis=0))
        tables = {(0, dim): matrix.T.tocsr() for dim, matrix in to_vertices.items()}
        for low, high in itertools.combinations((1, 2, 3), 2):
            tables[high, low] = (to_vertices[high] @ tables[0, low]) == low + 1
            tables[low, high] = tables[high, low].T.tocsr()
        seconds = time.perf_counter() - start
        vertices = np.count_nonzero(np.diff(tables[0, 3].indptr))
        return seconds, [vertices] + [to_vertices[dim].shape[0] for dim in (1, 2, 3)]

    return run
