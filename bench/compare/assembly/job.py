"""The Laplacian of order 2 on a million tetrahedra: CellValues against loops by hand, and MFEM."""

import itertools
import subprocess

import numpy as np
from topology import arrays


def ask(program, stem):
    return [float(word) for word in subprocess.check_output([program, stem]).split()]


def run(context, rounds=3):
    points, boxes = arrays.lattice(55)
    paths = [[0, a, a + b, 7] for a, b in itertools.permutations((1, 2, 4), 2)]
    stem = context.scratch("tetrahedral-grid")
    arrays.save(stem, points, boxes[:, paths].reshape(-1, 4))
    ours, mfem = (context.program("assembly", name) for name in ("assembly_contender", "with_mfem"))
    pattern, general, searched, marked, *rest = np.median(
        [ask(ours, stem) + (ask(mfem, stem) if mfem.exists() else []) for _ in range(rounds)], axis=0)
    traces = rest[:3] + rest[4:]
    if not np.allclose(traces, traces[0], rtol=1e-9):
        raise SystemExit(f"the matrices differ: their traces are {traces}")
    rows = {"CellValues": general, "  with the pattern": general + pattern,
            "by hand, with a search": searched, "by hand, with a table": marked}
    if mfem.exists():
        rows["MFEM"] = rest[3]
    else:
        print("MFEM is not installed")
    for name, seconds in rows.items():
        print(f"{name:24} {seconds:6.2f} s  {seconds / general:5.2f}x")
