"""Reads a million tetrahedra from Exodus, VTKHDF and OpenFOAM, with faceplex and with VTK.

Only the call that reads is timed, on one thread, with the files in the page cache. Each turn is the
second of two reads in a process of its own.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
from context import median_seconds
from topology import arrays


def foam_lists(cells):
    """The faces, their owners and their neighbours, with the inner faces first and in order."""
    sides = cells[:, [0, 1, 3, 1, 2, 3, 0, 3, 2, 0, 2, 1]].reshape(-1, 3)
    corners = np.sort(sides)
    order = np.lexsort(corners.T)
    is_twin = (corners[order[1:]] == corners[order[:-1]]).all(axis=1)
    first, second = order[:-1][is_twin], order[1:][is_twin]
    inner = np.lexsort((second, first // 4))
    faces = np.concatenate([first[inner], np.setdiff1d(order, np.concatenate([first, second]))])
    return sides[faces], faces // 4, second[inner] // 4


def write_foam(folder, points, cells, form):
    faces, owners, neighbours = foam_lists(cells)

    def listed(values, line):
        items = (values.astype(float if values is points else np.int32).tobytes() if form == "binary"
                 else "".join(line % row for row in map(tuple, values.reshape(len(values), -1).tolist())).encode())
        return b"%d\n(%s)\n" % (len(values), items)

    files = {
        "points": ("vectorField", listed(points, "(%r %r %r)\n")),
        "faces": (("faceCompactList", listed(np.arange(0, faces.size + 1, 3), "") + listed(faces.ravel(), ""))
                  if form == "binary" else ("faceList", listed(faces, "3(%d %d %d)\n"))),
        "owner": ("labelList", listed(owners, "%d\n")),
        "neighbour": ("labelList", listed(neighbours, "%d\n")),
        "boundary": ("polyBoundaryMesh",
                     b"1\n(\nwalls { type wall; nFaces %d; startFace %d; }\n)\n" % (len(faces) - len(neighbours), len(neighbours)))}
    (folder / "constant/polyMesh").mkdir(parents=True, exist_ok=True)
    for name, (kind, body) in files.items():
        header = f"FoamFile\n{{\nversion 2.0;\nformat {form};\nclass {kind};\nobject {name};\n}}\n"
        (folder / "constant/polyMesh" / name).write_bytes(header.encode() + body)
    (folder / "case.foam").touch()


def compare(program, path):
    counts = {}

    def run_as(name, *command):
        def measure():
            seconds, _, counts[name], *_ = subprocess.check_output([*command, path]).split()
            return float(seconds)

        return measure

    times = median_seconds({"faceplex": run_as("faceplex", program),
                            "VTK": run_as("VTK", sys.executable, Path(__file__).with_name("with_vtk.py"))}, rounds=3)
    if counts["faceplex"] != counts["VTK"]:
        raise SystemExit(f"the numbers of cells differ: {counts}")
    print(f"  {path.parent.name if path.suffix == '.foam' else path.name:18} faceplex {times['faceplex']:.3f} s,"
          f" VTK {times['VTK']:.3f} s, {times['VTK'] / times['faceplex']:.1f}x", flush=True)


def run(context):
    program = context.program("reading", "time_reading")
    for name in "ball.exo", "ball.vtkhdf":
        subprocess.run([context.build / "faceplex", "convert", "--cells-only", context.ball(), context.scratch(name)], check=True)
        compare(program, context.scratch(name))
    for form in "binary", "ascii":
        folder = context.scratch(f"ball-foam-{form}")
        if not (folder / "case.foam").exists():
            write_foam(folder, *arrays.load(arrays.stem(context, "ball")), form)
        compare(program, folder / "case.foam")
