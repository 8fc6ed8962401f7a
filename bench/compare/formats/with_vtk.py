"""Reads a file twice with VTK, and prints the seconds of the second time, the points and the cells."""

import sys
import time
from pathlib import Path

from vtkmodules.vtkIOExodus import vtkExodusIIReader
from vtkmodules.vtkIOGeometry import vtkOpenFOAMReader
from vtkmodules.vtkIOHDF import vtkHDFReader


def read(path):
    start = time.perf_counter()
    reader = {".exo": vtkExodusIIReader, ".vtkhdf": vtkHDFReader, ".foam": vtkOpenFOAMReader}[path.suffix]()
    reader.SetFileName(str(path))
    reader.Update()
    data = reader.GetOutputDataObject(0)
    return time.perf_counter() - start, data.GetNumberOfPoints(), data.GetNumberOfCells()


read(Path(sys.argv[1]))
print(*read(Path(sys.argv[1])))
