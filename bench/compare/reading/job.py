"""Reads a million tetrahedra from MSH 4.1, as text and as binary, with faceplex, meshio and Gmsh.

Only the call that reads is timed, on one thread, with the file in the page cache.
"""

import contextlib
import io
import subprocess
import time

import gmsh
import meshio

from context import median_seconds


def as_text(binary):
    path = binary.with_suffix(".text.msh")
    if not path.exists():
        partial = path.with_suffix(".partial.msh")
        subprocess.run(["gmsh", binary, "-save", "-format", "msh41", "-v", "1", "-o", partial], check=True)
        partial.rename(path)
    return path


def timed(call):
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def compare(program, path):
    found = {}

    def with_faceplex():
        seconds, *counts = subprocess.run([program, path], check=True, capture_output=True).stdout.split()
        found["faceplex"] = tuple(map(int, counts))
        return float(seconds)

    def with_meshio():
        with contextlib.redirect_stdout(io.StringIO()):
            seconds, mesh = timed(lambda: meshio.read(path, "gmsh"))
        cells = mesh.cells_dict["tetra"]
        found["meshio"] = len(mesh.points), len(cells), int(cells.sum())
        return seconds

    def with_gmsh():
        gmsh.clear()
        return timed(lambda: gmsh.open(str(path)))[0]

    seconds = median_seconds({"faceplex": with_faceplex, "meshio": with_meshio, "Gmsh": with_gmsh})
    if found["faceplex"] != found["meshio"]:
        raise SystemExit(f"the nodes, cells and sums of node ids differ: {found}")
    print(f"{path.name}: {found['faceplex'][1]} tetrahedra, {path.stat().st_size / 1e6:.0f} MB")
    for name, median in seconds.items():
        print(f"  {name:9}{median:7.3f} s {median / seconds['faceplex']:6.1f}x")


def run(context):
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    binary = context.ball()
    for path in as_text(binary), binary:
        compare(context.program("reading", "time_reading"), path)
    gmsh.finalize()
