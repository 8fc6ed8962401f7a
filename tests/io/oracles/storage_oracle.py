"""Files of the formats that netCDF and HDF5 store, typed out from their specifications, and VTK as a
reader of our Exodus files."""

import functools

import vtk_oracle
from common import check_files, expect, main, need, sheared

h5py, netcdf, numpy = need("h5py"), need("netCDF4"), need("numpy")

# VTK reads the coordinates of Exodus in single precision.
SINGLE = 1e-5
CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
# For each shape: its corners, the corners that each further node of Exodus lies amid, counted from
# 1, and its types as people spell them, each with its number of nodes and the number that we keep.
EXODUS = {
    "segment": (CUBE[:2], "12", [("BAR2", 2, 2), ("beam", 2, 2), ("TRUSS3", 3, 3), ("EDGE2", 2, 2)]),
    "triangle": (CUBE[:2] + CUBE[3:4], "12 23 31 123",
                 [("TRI3", 3, 3), ("triangle", 6, 6), ("TRISHELL6", 6, 6), ("TRI7", 7, 6), ("SHELL3", 3, 3)]),
    "quadrilateral": (CUBE[:4], "12 23 34 41 1234",
                      [("QUAD", 4, 4), ("Quad8", 8, 8), ("QUAD9", 9, 9), ("SHELL4", 4, 4), ("shell8", 8, 8),
                       ("SHELL9", 9, 9), ("QUAD5", 5, 4)]),
    "tetrahedron": (CUBE[:2] + CUBE[3:5], "12 23 31 14 24 34 1234 123 234 134 124",
                    [("TETRA", 4, 4), ("TET4", 4, 4), ("tetra10", 10, 10), ("TET11", 11, 10), ("TETRA15", 15, 10)]),
    "hexahedron": (CUBE, "12 23 34 41 15 26 37 48 56 67 78 85 17 1234 5678 1485 2376 1265 3487",
                   [("HEX", 8, 8), ("hexahedron", 8, 8), ("HEX20", 20, 20), ("HEX27", 27, 27), ("HEX9", 9, 8)]),
    "wedge": ([CUBE[i] for i in (0, 1, 3, 4, 5, 7)], "12 23 31 14 25 36 45 56 64 1254 2365 1364",
              [("WEDGE", 6, 6), ("WEDGE6 ", 6, 6), ("WEDGE15", 15, 15), ("wedge18", 18, 18), ("WEDGE16", 16, 15)]),
    "pyramid": (CUBE[:4] + [(0.5, 0.5, 1)], "12 23 34 41 15 25 35 45 1234 125 235 345 145",
                [("PYRAMID", 5, 5), ("PYRAMID5", 5, 5), ("pyramid13", 13, 13), ("PYRAMID14", 14, 14), ("PYRAMID18", 18, 14)]),
}
XDMF = {3: ("Polyline", 2), 5: ("Triangle", 4), 9: ("Quadrilateral", 5), 10: ("Tetrahedron", 6), 14: ("Pyramid", 7),
        13: ("Wedge", 8), 12: ("Hexahedron", 9), 21: ("Edge_3", 34), 28: ("Quadrilateral_9", 35), 22: ("Tri_6", 36),
        23: ("Quad_8", 37), 24: ("Tet_10", 38), 27: ("Pyramid_13", 39), 26: ("Wedge_15", 40), 32: ("Wedge_18", 41),
        25: ("Hex_20", 48), 29: ("Hexahedron_27", 50)}


def with_middles(corners, middles):
    points = [sheared(corner) for corner in corners]
    return points + [numpy.mean([points[int(i) - 1] for i in word], axis=0) for word in middles.split()]


def write_exodus(path, points, blocks, kind="NETCDF3_64BIT_OFFSET", joined=False, sizes={}, **variables):
    """`blocks` are types with their elements, and `variables` are dimensions with values."""
    points = numpy.array(points, float)
    with netcdf.Dataset(path, "w", format=kind) as file:
        sizes = {"num_dim": points.shape[1], "num_nodes": len(points), "num_el_blk": len(blocks), "len_name": 33,
                 "num_elem": sum(len(rows) for _, rows in blocks), "time_step": None} | sizes
        for i, (_, rows) in enumerate(blocks, 1):
            sizes |= {f"num_el_in_blk{i}": len(rows), f"num_nod_per_el{i}": len(rows[0])}
            variables[f"connect{i}"] = f"num_el_in_blk{i} num_nod_per_el{i}", rows
        variables |= {"coord": ("num_dim num_nodes", points.T)} if joined else {
            f"coord{axis}": ("num_nodes", values) for axis, values in zip("xyz", points.T)}
        for name, size in sizes.items():
            file.createDimension(name, size)
        for name, (axes, values) in variables.items():
            if isinstance(values[0], str):
                values = [[letter.encode() for letter in text.ljust(33, "\0")] for text in values]
            values = numpy.array(values)
            file.createVariable(name, "i4" if values.dtype.kind == "i" else values.dtype, axes.split())[:] = values
        for i, (name, _) in enumerate(blocks, 1):
            file[f"connect{i}"].elem_type = name


def write_hdf(path, datasets, attributes):
    with h5py.File(path, "w") as file:
        for name, values in datasets.items():
            file[name] = values
        for (name, key), value in attributes.items():
            (file[name] if name in file else file.create_group(name)).attrs[key] = value


def write_vtkhdf(path, kind, attributes={}, **datasets):
    write_hdf(path, {"VTKHDF/" + name.replace("_", "/"): values for name, values in datasets.items()},
              {("VTKHDF", "Type"): kind, ("VTKHDF", "Version"): [2, 5]} | attributes)


def write_med(path, points, elements, families={}, more={}):
    step = "ENS_MAA/mesh/-0000000000000000001-0000000000000000001/"
    datasets = {step + "NOE/COO": numpy.array(points, float).T.ravel()}
    datasets |= {f"{step}MAI/{kind}/NOD": numpy.array(rows).T.ravel() for kind, rows in elements.items()}
    attributes = {("ENS_MAA/mesh", "ESP"): len(points[0]), ("INFOS_GENERALES", "MAJ"): 4}
    for number, names in families.items():
        family = f"FAS/mesh/{'ELEME' if number < 0 else 'NOEUD'}/F{number}"
        datasets[family + "/GRO/NOM"] = numpy.array([list(name.encode().ljust(80)) for name in names], "u1")
        attributes[family, "NUM"] = number
    write_hdf(path, datasets | {step + name: values for name, values in more.items()}, attributes)


def cells(folder):
    for shape, (corners, middles, types) in EXODUS.items():
        for name, size, kept in types:
            stem = f"{shape}-{1 if kept == len(corners) else 2}-{kept}-{name.strip()}-{size}"
            for joined, kind in (False, "NETCDF3_CLASSIC"), (True, "NETCDF4"):
                write_exodus(folder / f"{stem}-{kind}.e", with_middles(corners, middles)[:size],
                             [(name, [list(range(1, size + 1))])], kind, joined)
    for name, kind, points in vtk_oracle.each_cell():
        size = len(points)
        write_vtkhdf(folder / f"{name}.vtkhdf", "UnstructuredGrid", NumberOfPoints=[size], NumberOfCells=[1], Types=[kind],
                     NumberOfConnectivityIds=[size], Points=points, Connectivity=range(size), Offsets=[0, size])
        if kind in XDMF:
            word, code = XDMF[kind]
            for topology, head in (word, ""), ("Mixed", f"{code} {size if code == 2 else ''}"):
                (folder / f"{name}-{topology}.xmf").write_text(
                    f"<Xdmf><Domain><Grid><Topology Type='{topology}'><DataItem>{head} {' '.join(map(str, range(size)))}"
                    f"</DataItem></Topology><Geometry><DataItem>{' '.join(str(x) for p in points for x in p)}"
                    "</DataItem></Geometry></Grid></Domain></Xdmf>")


def med_cells(folder):
    """The base of a solid runs clockwise as seen from its top."""
    for shape, corners, middles, types in (
            ("segment", "12", "12", {"SE2": 2, "SE3": 3}), ("segment", "12", "112 122", {"SE4": 4}),
            ("triangle", "123", "12 23 31 123", {"TR3": 3, "TR6": 6, "TR7": 7}),
            ("quadrilateral", "1234", "12 23 34 41 1234", {"QU4": 4, "QU8": 8, "QU9": 9}),
            ("tetrahedron", "1425", "12 23 31 14 24 34", {"TE4": 4, "T10": 10}),
            ("pyramid", "14325", "12 23 34 41 15 25 35 45", {"PY5": 5, "P13": 13}),
            ("wedge", "142586", "12 23 31 45 56 64 14 25 36 1254 2365 1364", {"PE6": 6, "P15": 15, "P18": 18}),
            ("hexahedron", "14325876", "12 23 34 41 56 67 78 85 15 26 37 48 1234 1265 2376 3487 1485 5678 12345678",
             {"HE8": 8, "H20": 20, "H27": 27})):
        points = with_middles([CUBE[int(i) - 1] for i in corners], middles)
        for kind, size in types.items():
            order = 3 if kind == "SE4" else 1 if size == len(corners) else 2
            write_med(folder / f"{shape}-{order}-{size - (kind == 'TR7')}-{kind}.med", points[:size], {kind: [range(1, size + 1)]})


def exodus_samples(folder):
    strip = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (2, 0, 1)]
    blocks = [("SHELL4", [[1, 2, 3, 4]]), ("TRI3", [[2, 5, 3]])]
    sizes = {"num_side_sets": 2, "num_side_ss1": 2, "num_side_ss2": 1, "num_node_sets": 2, "num_nod_ns1": 2,
             "num_nod_var": 3, "num_elem_var": 1}
    variables = dict(
        eb_prop1=("num_el_blk", [10, 20]), eb_names=("num_el_blk len_name", ["", "flap"]),
        ss_prop1=("num_side_sets", [7, 8]), elem_ss1=("num_side_ss1", [1, 2]), side_ss1=("num_side_ss1", [3, 4]),
        elem_ss2=("num_side_ss2", [1]), side_ss2=("num_side_ss2", [2]), ns_prop1=("num_node_sets", [3, 4]),
        node_ns1=("num_nod_ns1", [5, 1]), node_num_map=("num_nodes", [11, 12, 13, 14, 15]),
        elem_num_map=("num_elem", [70, 60]), time_whole=("time_step", [0.0, 0.5]),
        name_nod_var=("num_nod_var len_name", ["DISPLX", "DISPLY", "t"]), name_elem_var=("num_elem_var len_name", ["p"]),
        vals_nod_var=("time_step num_nod_var num_nodes", numpy.arange(30.0).reshape(2, 3, 5)),
        vals_elem_var1eb2=("time_step num_el_in_blk2", [[1.5], [2.5]]))
    for kind in "NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4":
        write_exodus(folder / f"{kind}.exo", strip, blocks, kind, sizes=sizes, **variables)
    for name, change in {"side": {"side_ss1": ("num_side_ss1", [7, 4])}, "element": {"elem_ss2": ("num_side_ss2", [3])},
                         "node": {"node_ns1": ("num_nod_ns1", [0, 1])}}.items():
        write_exodus(folder / f"bad-{name}.exo", strip, blocks, sizes=sizes, **variables | change)
    write_exodus(folder / "bad-type.exo", strip, [("HEX64", [[1] * 64])])
    write_exodus(folder / "bad-count.exo", strip, blocks, sizes={"num_elem": 3})
    write_exodus(folder / "bad-size.exo", strip, blocks, "NETCDF4")
    with netcdf.Dataset(folder / "bad-size.exo", "a") as file:
        file.createDimension("num_node_sets", 1)
        file.createDimension("num_nod_ns1", 2_000_000_000)
        file.createVariable("node_ns1", "i4", ["num_nod_ns1"], chunksizes=[1000])


def vtkhdf_samples(folder):
    line = [(x, 0, 0) for x in range(7)]
    steps = dict(NumberOfPoints=[2, 2, 3], NumberOfCells=[1, 1, 2], NumberOfConnectivityIds=[2, 2, 4], Points=line,
                 Connectivity=[0, 1, 1, 0, 0, 1, 1, 2], Offsets=[0, 2, 0, 2, 0, 2, 4], Types=[3] * 4,
                 PointData_u=numpy.arange(7.0), CellData_c=[5, 6, 7, 8, 9], Steps_Values=[1.0, 2.0], Steps_PartOffsets=[0, 2],
                 Steps_NumberOfParts=[2, 1], Steps_PointOffsets=[0, 4], Steps_CellOffsets=[[0], [2]],
                 Steps_ConnectivityIdOffsets=[[0], [4]], Steps_CellDataOffsets_c=[0, 3])
    write_vtkhdf(folder / "steps.vtkhdf", "UnstructuredGrid", **steps)
    write_vtkhdf(folder / "bad-count.vtkhdf", "UnstructuredGrid", **steps | {"NumberOfPoints": [2, 2 * 10**9, 3]})
    write_vtkhdf(folder / "bad-point.vtkhdf", "UnstructuredGrid", **steps | {"Connectivity": [0, 9, 1, 0, 0, 1, 1, 2]})
    write_vtkhdf(folder / "bad-kind.vtkhdf", "OverlappingAMR")
    write_vtkhdf(folder / "linked.vtkhdf", "UnstructuredGrid",
                 **steps | {"Points": h5py.ExternalLink(str(folder / "steps.vtkhdf"), "VTKHDF/Points")})
    write_vtkhdf(folder / "image.vtkhdf", "ImageData",
                 {("VTKHDF", "WholeExtent"): [1, 3, 0, 1, 0, 0], ("VTKHDF", "Spacing"): [2.0, 3, 1]}, CellData_c=[[[4, 5]]])
    block = dict(NumberOfPoints=[2], NumberOfCells=[1], NumberOfConnectivityIds=[2], Points=line[:2], Connectivity=[0, 1],
                 Offsets=[0, 2], Types=[3])
    write_vtkhdf(folder / "blocks.vtkhdf", "MultiBlockDataSet", {(f"VTKHDF/{name}", "Type"): "UnstructuredGrid" for name in "ab"},
                 **{f"{name}_{key}": values for name in "ab" for key, values in block.items()})


def med_samples(folder):
    faces = [1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 6, 5, 2, 3, 7, 6, 3, 4, 8, 7, 4, 1, 5, 8]
    polytopes = {"MAI/POE/INN": range(1, 26, 4), "MAI/POE/IFN": [1, 7], "MAI/POG/INN": [1, 6], "MAI/POE/FAM": [-1],
                 "MAI/POG/FAM": [-2], "NOE/FAM": [1, 0, 0, 0, 0, 0, 1, 0, 0]}
    for name, change in {"polytopes": {}, "bad-offsets": {"MAI/POE/IFN": [1, 9]}, "bad-families": {"NOE/FAM": [1]}}.items():
        write_med(folder / f"{name}.med", CUBE + [(0.5, 2, 0)], {"POE": faces, "POG": [1, 2, 3, 9, 4]},
                  {-1: ["solid", "all of it"], -2: ["all of it"], 1: ["ends"]}, polytopes | change)
    write_med(folder / "bad-node.med", CUBE, {"TE4": [[1, 2, 3, 9]]})
    write_med(folder / "bad-type.med", CUBE, {"O12": [[1] * 12]})


def samples(folder):
    exodus_samples(folder)
    vtkhdf_samples(folder)
    med_samples(folder)
    write_hdf(folder / "data.h5", {"x": numpy.arange(12.0).reshape(2, 3, 2) ** 2}, {})


@functools.cache
def wedge_sign():
    """VTK leaves the wedges of Exodus as they are wound, which before 9.7 is against its own."""
    measurer = vtk_oracle.verdict.vtkCellSizeFilter()
    measurer.SetInputData(vtk_oracle.grid_of(13, EXODUS["wedge"][0]))
    measurer.Update()
    return numpy.sign(measurer.GetOutput().GetCellData().GetArray("Volume").GetValue(0))


def exodus_facts(path):
    """A group of several types has a block for each, whose name ends in the type."""
    reader = need("vtkmodules.vtkIOExodus").vtkExodusIIReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    for kind in reader.NODAL, reader.ELEM_BLOCK, reader.ELEM_SET, reader.SIDE_SET, reader.NODE_SET:
        reader.SetAllArrayStatus(kind, 1)
    for kind in reader.SIDE_SET, reader.NODE_SET:
        for i in range(reader.GetNumberOfObjects(kind)):
            reader.SetObjectStatus(kind, i, 1)
    reader.Update()
    groups, size, cells, top = {}, 0, 0, None
    for index, kind in (0, reader.ELEM_BLOCK), (4, reader.SIDE_SET), (7, reader.NODE_SET):
        for i in range(reader.GetNumberOfObjects(kind)):
            grid, name = reader.GetOutput().GetBlock(index).GetBlock(i), reader.GetObjectName(kind, i)
            dims = [grid.GetCell(cell).GetCellDimension() for cell in range(grid.GetNumberOfCells())]
            if kind == reader.ELEM_BLOCK:
                for cell in range(len(dims)):
                    vtk_oracle.check_cell(grid, cell, path.name, SINGLE)
                if "arrays" in path.name:
                    vtk_oracle.check_arrays(grid, [3] * len(dims), SINGLE, "position_")
                size, cells, top = size + sum(vtk_oracle.sizes_of(grid, dims, path.name, wedge_sign())), cells + len(dims), dims[0]
            if name == "skin":
                on_skin = [vtk_oracle.points_of(grid, cell) for cell in range(len(dims))]
                low, high = numpy.array(grid.GetBounds()).reshape(3, 2).T[:, :top]
                expect(all((numpy.ptp(face, axis=0)[:top] < 1e-9).any() for face in on_skin) and (low < high).all(), True, "flat sides")
            if not name.startswith("block_"):
                key = "node group" if kind == reader.NODE_SET else f"group {dims[0]}", name.split("_")[0]
                groups[key] = groups.get(key, 0) + len(dims)
    # VTK 9.1 lists element sets, but builds the cells of none.
    for i in range(reader.GetNumberOfObjects(reader.ELEM_SET)):
        groups[f"group {top}", reader.GetObjectName(reader.ELEM_SET, i)] = reader.GetNumberOfEntriesInObject(reader.ELEM_SET, i)
    lines = [f"nodes {reader.GetNumberOfNodesInFile()}", f"faces {top} {cells}"]
    return lines + [f"{kind} {count} {name}" for (kind, name), count in groups.items()], size


def check_exodus(folder):
    """The faces below the cells are no elements, so their counts are not compared."""
    for facts in folder.glob("*.facts"):
        lines = facts.read_text(encoding="utf-8").splitlines()
        lower = [line for line in lines if line.startswith("faces")][:-1]
        facts.write_text("\n".join(line for line in lines if line not in lower), encoding="utf-8")
    check_files(folder, exodus_facts)


def checkpoint(folder):
    """VTK finds the 15 cells of a cut cube. Then HDF5 copies the file, as it is and with changes."""
    grid = vtk_oracle.load(folder / "ours.vtkhdf")
    sizes = vtk_oracle.sizes_of(grid, [3] * grid.GetNumberOfCells(), "the checkpoint")
    expect(sorted(round(64 * size, 9) for size in sizes), [1] * 8 + [8] * 7, "the volumes")
    for name in "copy", "changed", "dropped", "later":
        with h5py.File(folder / "ours.vtkhdf") as ours, h5py.File(folder / f"{name}.vtkhdf", "w") as file:
            for key in ours:
                ours.copy(key, file)
            record = file["faceplex/checkpoint"]
            if name == "changed":
                record["i_history_cuts"][0] += 1
            if name == "dropped":
                del record["i_history_spots"]
            if name == "later":
                record.attrs["version"] = [2.0]


main(cells, med_cells, samples, check_exodus, checkpoint)
