"""VTK as a writer of files for faceplex, and as a reader of faceplex's."""

import itertools
import math

from common import check_files, expect, main, need, sheared

core = need("vtkmodules.vtkCommonCore")
data = need("vtkmodules.vtkCommonDataModel")
xml = need("vtkmodules.vtkIOXML")
legacy = need("vtkmodules.vtkIOLegacy")
verdict = need("vtkmodules.vtkFiltersVerdict")

# For each shape: its linear type, its other types of fixed order, its Lagrange type and size.
SHAPES = {
    "segment": (3, {21: 2, 35: 3}, 68, lambda n: n + 1),
    "triangle": (5, {22: 2}, 69, lambda n: (n + 1) * (n + 2) // 2),
    "quadrilateral": (9, {8: 1, 23: 2, 28: 2}, 70, lambda n: (n + 1) ** 2),
    "tetrahedron": (10, {24: 2}, 71, lambda n: (n + 1) * (n + 2) * (n + 3) // 6),
    "hexahedron": (12, {11: 1, 25: 2, 29: 2}, 72, lambda n: (n + 1) ** 3),
    "wedge": (13, {26: 2, 32: 2}, 73, lambda n: (n + 1) ** 2 * (n + 2) // 2),
    "pyramid": (14, {27: 2}, None, None),
}
LINEAR = {kind: linear for linear, fixed, lagrange, _ in SHAPES.values() for kind in (linear, lagrange, *fixed)}


def parametric_nodes(kind, size=None):
    generic = data.vtkGenericCell()
    generic.SetCellType(kind)
    cell = generic.GetRepresentativeCell()
    if kind >= 68:
        cell.GetPointIds().SetNumberOfIds(size)
        cell.GetPoints().SetNumberOfPoints(size)
        if hasattr(cell, "SetUniformOrderFromNumPoints"):
            cell.SetUniformOrderFromNumPoints(size)
        cell.Initialize()
    values = cell.GetParametricCoords()
    nodes = [values[3 * i:3 * i + 3] for i in range(cell.GetNumberOfPoints())]
    return [((x + 1) / 2, y, z) for x, y, z in nodes] if kind == 35 else nodes


def straight_points(kind, size, corners):
    """Where the nodes of a cell lie if its linear type maps them."""
    linear = data.vtkGenericCell()
    linear.SetCellType(LINEAR[kind])
    points = []
    for node in parametric_nodes(kind, size):
        weights = [0.0] * len(corners)
        linear.GetRepresentativeCell().InterpolateFunctions(node, weights)
        points.append([sum(w * corner[k] for w, corner in zip(weights, corners)) for k in range(3)])
    return points


def grid_of(kind, points):
    grid = data.vtkUnstructuredGrid()
    grid.SetPoints(core.vtkPoints())
    grid.GetPoints().SetDataTypeToDouble()
    for point in points:
        grid.GetPoints().InsertNextPoint(point)
    grid.InsertNextCell(kind, len(points), list(range(len(points))))
    return grid


def save(writer, grid, path, **settings):
    writer.SetInputData(grid)
    writer.SetFileName(str(path))
    for name, value in settings.items():
        getattr(writer, f"Set{name}")(value)
    expect(writer.Write(), 1, path.name)


def load(path):
    reader = need("vtkmodules.vtkIOHDF").vtkHDFReader() if path.suffix == ".vtkhdf" else xml.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutputDataObject(0)


def points_of(grid, cell):
    ids = core.vtkIdList()
    grid.GetCellPoints(cell, ids)
    return [grid.GetPoint(ids.GetId(i)) for i in range(ids.GetNumberOfIds())]


def save_as_old_hexahedron(points, path):
    """Labels a file as old, and stores the points where VTK then takes them from."""
    def relabelled(stored):
        save(xml.vtkXMLUnstructuredGridWriter(), grid_of(72, stored), path, DataMode=0)
        path.write_text(path.read_text().replace('version="2.2"', 'version="1.0"'))
        return points_of(load(path), 0)

    swapped = relabelled(points)
    expect(math.dist(sum(relabelled(swapped), ()), sum(points, [])) < 1e-9, True, path.name)


def each_cell():
    """The name, the type and the points of one sheared cell of each kind."""
    for shape, (linear, fixed, lagrange, size) in SHAPES.items():
        corners = [sheared(node) for node in parametric_nodes(linear)]
        kinds = [(linear, 1), *fixed.items()] + [(lagrange, order) for order in range(1, 11) if lagrange]
        for kind, order in kinds:
            points = straight_points(kind, size and size(order), corners)
            yield f"{shape}-{order}-{len(points)}-{kind}", kind, points


def cells(folder):
    for name, kind, points in each_cell():
        save(xml.vtkXMLUnstructuredGridWriter(), grid_of(kind, points), folder / f"{name}.vtu")
        save(legacy.vtkUnstructuredGridWriter(), grid_of(kind, points), folder / f"{name}.vtk", FileType=2)
        if kind == 72:
            save_as_old_hexahedron(points, folder / f"{name}-old.vtu")


def resave(folder):
    grid = load(folder / "ours.vtu")
    # Arrays that a reader has to get past.
    for array in core.vtkStringArray(), core.vtkBitArray(), core.vtkFloatArray():
        array.SetName(array.GetClassName())
        array.SetComponentName(0, "first")
        for i in range(grid.GetNumberOfCells()):
            array.InsertNextValue("a b" * i if array.IsA("vtkStringArray") else 1)
        grid.GetCellData().AddArray(array)
    grid.GetCellData().SetActiveScalars("vtkFloatArray")
    modes = (0, 0), (1, 0), (2, 0), (2, 1)
    for i, ((mode, encoded), compressor, header, order) in enumerate(
            itertools.product(modes, (0, 1, 2), (32, 64), (0, 1))):
        save(xml.vtkXMLUnstructuredGridWriter(), grid, folder / f"{i}.vtu", DataMode=mode,
             EncodeAppendedData=encoded, CompressorType=compressor, HeaderType=header, ByteOrder=order,
             BlockSize=256)
    for version, kind in itertools.product((42, 51), (1, 2)):
        save(legacy.vtkUnstructuredGridWriter(), grid, folder / f"{version}-{kind}.vtk",
             FileVersion=version, FileType=kind)


def rework(folder):
    """Saves the grid as it is, with its points in another order, cut, and with cells dropped."""
    filters, general = need("vtkmodules.vtkFiltersCore"), need("vtkmodules.vtkFiltersGeneral")
    extraction = need("vtkmodules.vtkFiltersExtraction")
    grid = load(folder / "ours.vtu")

    def save_output(name, algorithm, source=grid):
        algorithm.SetInputData(source)
        algorithm.Update()
        save(xml.vtkXMLUnstructuredGridWriter(), algorithm.GetOutput(), folder / name)
        return algorithm.GetOutput()

    def within(*bounds):
        box, extract = data.vtkBox(), extraction.vtkExtractGeometry()
        box.SetBounds(bounds)
        extract.SetImplicitFunction(box)
        return extract

    save(legacy.vtkUnstructuredGridWriter(), grid, folder / "same.vtk")
    save(xml.vtkXMLUnstructuredGridWriter(), load(folder / "ours.vtkhdf"), folder / "same.vtu")
    merge = filters.vtkAppendFilter()
    shuffled = data.vtkUnstructuredGrid()
    shuffled.SetPoints(core.vtkPoints())
    shuffled.GetPointData().CopyAllocate(grid.GetPointData())
    last = grid.GetNumberOfPoints() - 1
    for i in range(last + 1):
        shuffled.GetPoints().InsertNextPoint(grid.GetPoint(last - i))
        shuffled.GetPointData().CopyData(grid.GetPointData(), last - i, i)
    for cell in reversed(range(grid.GetNumberOfCells())):
        ids = grid.GetCell(cell).GetPointIds()
        points = [last - ids.GetId(i) for i in range(ids.GetNumberOfIds())]
        shuffled.InsertNextCell(grid.GetCellType(cell), len(points), points)
    save_output("renumbered.vtu", merge, shuffled)
    save_output("stale-small-cells.vtu", within(-1, 1.1, -1, 2, -1, 2))
    save_output("stale-near-cells.vtu", within(0.4, 3, -1, 2, -1, 2))
    save_output("stale-simplices.vtu", general.vtkDataSetTriangleFilter())
    plane, clip = data.vtkPlane(), general.vtkTableBasedClipDataSet()
    plane.SetOrigin(0, 0.25, 0)
    plane.SetNormal(0, 1, 0)
    clip.SetClipFunction(plane)
    save_output("stale-clipped.vtu", clip)


def check_cell(grid, cell, name, tolerance=1e-9):
    kind, points = grid.GetCellType(cell), points_of(grid, cell)
    if kind in LINEAR and kind != LINEAR[kind]:
        corners = points[:len(parametric_nodes(LINEAR[kind]))]
        worst = max(map(math.dist, points, straight_points(kind, len(points), corners)))
        expect(worst < tolerance, True, f"nodes in their places in {name}")


def check_arrays(grid, dims, tolerance=0, position="position"):
    for i in range(grid.GetNumberOfPoints()):
        expect(math.dist(grid.GetPointData().GetArray(position).GetTuple(i), grid.GetPoint(i)) <= tolerance, True, "node array")
    for cell, dim in enumerate(dims):
        value = grid.GetCellData().GetArray("x <0>").GetValue(cell)
        expect(abs(value - points_of(grid, cell)[0][0]) <= tolerance if dim in (1, 3) else math.isnan(value), True, "face array")


def sizes_of(grid, dims, name, wedge_sign=1):
    """Those of the cells that have the dimension of the first."""
    # VTK 9.1 cuts these two types up wrongly, so it measures their corners.
    if (kind := grid.GetCellType(0)) in (29, 32):
        grid = grid_of(LINEAR[kind], points_of(grid, 0)[:len(parametric_nodes(LINEAR[kind]))])
    measurer = verdict.vtkCellSizeFilter()
    measurer.SetInputData(grid)
    measurer.Update()
    array = measurer.GetOutput().GetCellData().GetArray(["Length", "Area", "Volume"][dims[0] - 1])
    sizes = [array.GetValue(cell) * (wedge_sign if grid.GetCellType(cell) in (13, 26) else 1)
             for cell, dim in enumerate(dims) if dim == dims[0]]
    expect(min(sizes) > 0, True, f"positive volumes in {name}")
    return sizes


def facts_of(path):
    grid = load(path)
    dims = [grid.GetCell(cell).GetCellDimension() for cell in range(grid.GetNumberOfCells())]
    for cell in range(len(dims)):
        check_cell(grid, cell, path.name)
    if "arrays" in path.name:
        check_arrays(grid, dims)
    sizes = sizes_of(grid, dims, path.name)
    lines = [f"nodes {grid.GetNumberOfPoints()}"] + [f"faces {dim} {dims.count(dim)}" for dim in range(dims[0] + 1)]
    for array in map(grid.GetCellData().GetArray, range(grid.GetCellData().GetNumberOfArrays())):
        if array.GetName().startswith("group"):
            dim, name = int(array.GetName()[5]), array.GetName()[8:]
            lines.append(f"group {dim} {sum(array.GetValue(i) for i, of in enumerate(dims) if of == dim)} {name}")
    for array in map(grid.GetPointData().GetArray, range(grid.GetPointData().GetNumberOfArrays())):
        if array.GetName().startswith("nodegroup:"):
            lines.append(f"node group {sum(map(array.GetValue, range(grid.GetNumberOfPoints())))} {array.GetName()[10:]}")
    for array in map(grid.GetFieldData().GetArray, range(grid.GetFieldData().GetNumberOfArrays())):
        if array.GetName().startswith("periodic_link"):
            lines.append(f"link {array.GetNumberOfTuples()}")
    return lines, sum(sizes)


def check_solutions(folder):
    """Interpolates each array as VTK does, at a point inside each cell."""
    for path in folder.glob("*.vtu"):
        grid = load(path)
        arrays = list(map(grid.GetPointData().GetArray, range(grid.GetPointData().GetNumberOfArrays())))
        arrays = [array for array in arrays if not array.GetName().startswith("faceplex:")]
        expect(len(arrays), 5 if path.stem.endswith("all") else 2, f"arrays in {path.name}")
        for number in range(grid.GetNumberOfCells()):
            expect(grid.GetCellData().GetArray("ids").GetValue(number), number, path.name)
            cell = grid.GetCell(number)
            place, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
            cell.EvaluateLocation(core.reference(0), [0.11, 0.23, 0.37], place, weights)
            x, y, z = place
            cubic = x * x * y + z * z * x
            for array in arrays:
                found = [sum(w * array.GetComponent(cell.GetPointId(i), k) for i, w in enumerate(weights))
                         for k in range(array.GetNumberOfComponents())]
                wanted = {"cubic": [cubic], "jumping": [cubic + number]}.get(array.GetName(), [-y, x, 0])
                expect(math.dist(found, wanted) < 1e-10, True, f"{array.GetName()} in {path.name}")


def check(folder):
    check_files(folder, facts_of)


if __name__ == "__main__":
    main(cells, resave, rework, check_solutions, check)
