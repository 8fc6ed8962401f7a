"""The full topology of a million tetrahedra on two ranks, and what a rank needs as ranks are added."""

import os
import statistics
import subprocess
import sys
from pathlib import Path

from context import median_seconds
from topology import arrays

COMPARE = Path(__file__).resolve().parents[1]


def mpirun(ranks, *words):
    # os.environ lacks what MPI has set in this process, which would mislead mpirun.
    done = subprocess.run([COMPARE.parents[1] / "scripts/mpirun.sh", str(ranks), *words], check=True,
                          stdout=subprocess.PIPE, env={**os.environ, "PYTHONPATH": str(COMPARE)})
    return [float(word) for word in done.stdout.split()]


def against_dolfinx(program, stem):
    mpirun(2, program, "partition", stem)
    counts, creations = {}, []

    def ours():
        seconds, *counts["faceplex"] = mpirun(2, program, "time", stem)
        return seconds

    def theirs():
        seconds, creation, *counts["DOLFINx"] = mpirun(2, sys.executable, "-m", "distributed.with_dolfinx", stem)
        creations.append(creation)
        return seconds

    times = median_seconds({"faceplex": ours, "DOLFINx": theirs})
    if counts["faceplex"] != counts["DOLFINx"]:
        raise SystemExit(f"the counts differ: {counts}")
    print(f"2 ranks: faceplex {times['faceplex']:.3f} s, DOLFINx {times['DOLFINx']:.3f} s,"
          f" {times['DOLFINx'] / times['faceplex']:.1f}x;"
          f" its create_mesh took {statistics.median(creations):.2f} s more")


def fixed_load(program):
    print("the busiest rank: ranks  ghosts     cells  peak MB  sent MB")
    for ghosts in ("none", "facets"):
        for ranks in (2, 4, 8):
            cells, peak, sent = mpirun(ranks, program, "load", ghosts)
            print(f"{ranks:23}  {ghosts:6} {cells:9.0f} {peak / 1e6:8.0f} {sent / 1e6:8.1f}", flush=True)


def life(program, path):
    calls = "read", "refine", "write", "adapt", "redistribute", "lagrange_mesh", "dof_map", "locate"
    for ranks in (2, 4, 8):
        mpirun(ranks, program, "save", path)
        figures = mpirun(ranks, program, "life", path)
        print(f"{ranks} ranks: peak MB after", *(f"{call} {peak / 1e6:.0f}" for call, peak in zip(calls[:3], figures[1::2])), flush=True)
        if ranks == 2:
            print("  seconds:", *(f"{call} {seconds:.2f}" for call, seconds in zip(calls, figures[::2])))
    path.unlink()


def run(context):
    program = context.program("distributed", "distributed_contender")
    against_dolfinx(program, arrays.stem(context, "ball"))
    fixed_load(program)
    life(program, context.scratch("life.vtkhdf"))
