"""Refines hexahedra round a sphere with `adapt` and with p4est, as shell.cpp says, and then the same
4% of a million tetrahedra with `adapt` and with DOLFINx, on one thread.

DOLFINx is given each marked cell's longest edge, and starts with its edges and faces built.
"""

import subprocess
import time

import dolfinx.mesh
import numpy as np
from context import Contender, median_seconds
from mpi4py import MPI
from topology import arrays, others


def longest_edges(mesh, marks):
    cells = np.argsort(mesh.topology.original_cell_index)[marks]
    edges = mesh.topology.connectivity(3, 1).array.reshape(-1, 6)[cells]
    vertices = mesh.topology.connectivity(1, 0).array.reshape(-1, 2)[edges.ravel()]
    places = np.empty((mesh.topology.index_map(0).size_local, 3))
    places[mesh.topology.connectivity(3, 0).array] = mesh.geometry.x[mesh.geometry.dofmap.array]
    ends = places[vertices]
    lengths = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).reshape(-1, 6)
    return np.unique(edges[np.arange(len(cells)), lengths.argmax(axis=1)])


def run(context):
    subprocess.run([context.program("adapt", "compare_shell")], check=True)
    stem = arrays.stem(context, "ball")
    points, cells = arrays.load(stem)
    marks = np.flatnonzero(np.random.default_rng(1).random(len(cells)) < 0.04).astype(np.int32)
    marks.tofile(stem.with_suffix(".marks"))
    mesh = others.dolfinx_mesh(MPI.COMM_SELF, points, cells)
    others.dolfinx_topology(mesh)
    edges = longest_edges(mesh, marks)
    ours = Contender(context.program("operations", "operations_contender"), stem)
    sizes = {"faceplex": ours.ask("adapt")[1]}

    def with_dolfinx():
        start = time.perf_counter()
        fine = dolfinx.mesh.refine(mesh, edges, redistribute=False)
        sizes["DOLFINx"] = fine.topology.index_map(3).size_global
        return time.perf_counter() - start

    times = median_seconds({"faceplex": lambda: ours.seconds("adapt"), "DOLFINx": with_dolfinx}, rounds=3, warms_up=False)
    costs = {name: seconds / (sizes[name] - len(cells)) for name, seconds in times.items()}
    for name, seconds in times.items():
        print(f"  {name:9}{seconds:7.3f} s to {sizes[name]:.0f} cells, {costs[name] / costs['faceplex']:5.1f}x for each new cell")
    print(f"  adaptive_mesh takes {ours.seconds('adaptive_mesh'):.3f} s, once")
