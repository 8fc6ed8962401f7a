"""faceplex-mpi prints what faceplex does, and VTK reads the PVTU file that test_mpi writes."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/io/oracles"))
from common import expect, need  # noqa: E402

SERIAL, PARALLEL, TESTS = sys.argv[1:]


def run(ranks, *words, **options):
    launcher = [ROOT / "scripts/mpirun.sh", str(ranks)] if ranks else []
    return subprocess.run([*launcher, *words], capture_output=True, text=True, **options)


def check_info():
    files = ["examples/meshes/bracket.msh", "tests/io/data/sector.msh", "docs/images/house.inp"]
    for ranks, name in zip((1, 2, 3, 7), files + files[1:2]):
        serial = run(0, SERIAL, "info", ROOT / name, "--json", check=True)
        expect(run(ranks, PARALLEL, "info", ROOT / name, "--json").stdout, serial.stdout, name)
    missing = run(2, PARALLEL, "info", "none.msh")
    expect((missing.returncode, missing.stderr.count("none.msh")), (1, 1), missing.stderr)
    expect(run(2, PARALLEL, "info").returncode, 2, "wrong usage")


def check_wrong_vector_bits():
    """Rank 0 reads the first file, and all ranks the second."""
    wrong = {**os.environ, "FACEPLEX_VECTOR_BITS": "77"}
    for name in ("tests/io/data/sector.msh", "tests/io/stored/0.2-arrays.vtkhdf"):
        if run(0, SERIAL, "info", ROOT / name).stderr.count("built without"):
            continue
        result = run(3, PARALLEL, "info", ROOT / name, env=wrong)
        lines = [line for line in result.stderr.splitlines() if "faceplex-mpi:" in line]
        expect((result.returncode, len(lines)), (1, 1), result.stderr)
        expect('FACEPLEX_VECTOR_BITS is "77"' in lines[0], True, result.stderr)


def check_pvtu():
    """Two boxes on three ranks, of which one is empty."""
    reader = need("vtkmodules.vtkIOXML").vtkXMLPUnstructuredGridReader()
    with tempfile.TemporaryDirectory() as folder:
        run(3, TESTS, "[pvtu]", cwd=folder, check=True)
        expect(len(list(Path(folder).iterdir())), 4, "files")
        reader.SetFileName(f"{folder}/a & b.pvtu")
        reader.Update()
    grid = reader.GetOutput()
    cells = range(grid.GetNumberOfCells())

    def values(name):
        return [grid.GetCellData().GetArray(name).GetTuple1(cell) for cell in cells]

    expect(sorted(grid.GetCellType(cell) for cell in cells), 11 * [9] + 2 * [12], "cell types")
    expect(sorted(round(x, 9) for x in values("centre") if x == x), [0.25, 0.75], "centres")
    expect(sum(values("group2d:boundary")), 10, "boundary facets")
    for point in range(grid.GetNumberOfPoints()):
        expect(grid.GetPointData().GetArray("x <&>").GetTuple1(point), grid.GetPoint(point)[0], "x")


check_info()
check_wrong_vector_bits()
check_pvtu()
