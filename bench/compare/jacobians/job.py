"""Batched Jacobians and determinants against Intrepid2's setJacobian and setJacobianDet."""

import subprocess
import sys
from functools import partial

from context import median_seconds

# Shape, boxes along each axis, and degree of the quadrature rule. The small batches fit the cache.
CASES = [
    ("tetrahedron", 5, 2), ("tetrahedron", 26, 2), ("tetrahedron", 5, 4), ("tetrahedron", 16, 4),
    ("hexahedron", 6, 3), ("hexahedron", 32, 3), ("hexahedron", 6, 5), ("hexahedron", 28, 5),
]
NAMES = {"tetrahedron": "Tetrahedron<10>", "hexahedron": "Hexahedron<27>"}


def time_once(process, contender):
    print(contender, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def run(context):
    program = context.program("jacobians", "compare_jacobians")
    if not program.exists():
        print("skipped: CMake did not find Intrepid2")
        return
    print("one thread; nanoseconds for each point")
    print(f"{'cell':16} {'cells':>7} {'points':>6} {'faceplex':>9} {'Intrepid2':>9} {'ratio':>6}")
    for shape, boxes, degree in CASES:
        with subprocess.Popen([program, shape, str(boxes), str(degree)], text=True,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            cells, points, difference = process.stdout.readline().split()
            if not float(difference) < 1e-12:
                sys.exit(f"{NAMES[shape]}: the libraries differ by {difference}")
            ours, theirs = median_seconds(
                {name: partial(time_once, process, name) for name in ("faceplex", "intrepid2")}).values()
        scale = 1e9 / (int(cells) * int(points))
        print(f"{NAMES[shape]:16} {cells:>7} {points:>6} {ours * scale:9.1f} {theirs * scale:9.1f}"
              f" {theirs / ours:5.1f}x", flush=True)
