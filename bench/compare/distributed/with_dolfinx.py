"""DOLFINx's side, on two ranks: prints the seconds of its topology and of create_mesh, and the counts."""

import sys
from pathlib import Path

import dolfinx
import numpy as np
from mpi4py import MPI

from topology import arrays, others

comm = MPI.COMM_WORLD
stem = Path(sys.argv[1])
points, cells = arrays.load(stem)
mine = np.fromfile(stem.with_suffix(".ranks"), np.int32) == comm.rank
theirs = np.zeros(len(points), bool)
theirs[cells[~mine]] = True
cells = cells[mine]
points = np.array_split(points, comm.size)[comm.rank]

# DOLFINx finds shared vertices through the cells next to the other rank, and then drops those ghosts.
on_cut = theirs[cells].sum(axis=1) >= 3
offsets = np.concatenate([[0], np.cumsum(1 + on_cut)]).astype(np.int32)
destinations = np.full(offsets[-1], 1 - comm.rank, np.int32)
destinations[offsets[:-1]] = comm.rank


def keep_in_place(*_):
    return dolfinx.graph.create_adjacencylist(destinations, offsets)


def now():
    comm.Barrier()
    return MPI.Wtime()


start = now()
mesh = others.dolfinx_mesh(comm, points, cells, ghost_mode=dolfinx.mesh.GhostMode.none, partitioner=keep_in_place)
created = now()
counts = others.dolfinx_topology(mesh)
end = now()
assert mesh.topology.index_map(3).size_local == len(cells) and mesh.topology.index_map(3).num_ghosts == 0
if comm.rank == 0:
    print(end - created, created - start, *counts)
