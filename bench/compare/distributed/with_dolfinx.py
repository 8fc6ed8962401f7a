"""DOLFINx's side, under mpirun: prints the seconds of its topology and of create_mesh, and the counts."""

import sys
from pathlib import Path

import dolfinx
import numpy as np
from mpi4py import MPI

from topology import arrays, others

comm = MPI.COMM_WORLD
stem = Path(sys.argv[1])
points, cells = arrays.load(stem)
cells = cells[np.fromfile(stem.with_suffix(".ranks"), np.int32) == comm.rank]
points = np.array_split(points, comm.size)[comm.rank]


def keep_in_place(*_):
    return dolfinx.graph.create_adjacencylist(np.full((len(cells), 1), comm.rank, np.int32))


def now():
    comm.Barrier()
    return MPI.Wtime()


start = now()
mesh = others.dolfinx_mesh(comm, points, cells, partitioner=keep_in_place)
created = now()
counts = others.dolfinx_topology(mesh)
end = now()
assert mesh.topology.index_map(3).size_local == len(cells) and mesh.topology.index_map(3).num_ghosts == 0
if comm.rank == 0:
    print(end - created, created - start, *counts)
