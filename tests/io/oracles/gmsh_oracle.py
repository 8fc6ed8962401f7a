"""Gmsh as a writer of files for faceplex, and as a reader of faceplex's."""

import functools
import itertools
import math

from common import check_files, expect, main, need, sheared

gmsh, numpy = need("gmsh"), need("numpy")
model, mesh = gmsh.model, gmsh.model.mesh

# Our name, Gmsh's name, the highest order and the measure of Gmsh's reference cell.
SHAPES = [("segment", "Line", 10, 2), ("triangle", "Triangle", 10, 1 / 2),
          ("quadrilateral", "Quadrangle", 10, 4), ("tetrahedron", "Tetrahedron", 10, 1 / 6),
          ("hexahedron", "Hexahedron", 9, 8), ("wedge", "Prism", 9, 1), ("pyramid", "Pyramid", 9, 4 / 3)]

# Gmsh 4.8 writes serendipity hexahedra from order 4 and pyramids from order 3, but cannot read them.
UNREADABLE = {*range(100, 106), *range(125, 132)}


def options(**values):
    for name, value in values.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)


def triples(values, size=3):
    return [list(values[i:i + size]) for i in range(0, len(values), size)]


@functools.cache
def reference_nodes(kind):
    _, dim, _, _, coordinates, _ = mesh.getElementProperties(kind)
    return triples(coordinates, dim)


def each_type():
    for shape, family, highest, size in SHAPES:
        for order in range(1, highest + 1):
            for kind in {mesh.getElementType(family, order, incomplete) for incomplete in (False, True)}:
                yield shape, order, kind, size


def cells(folder):
    """One sheared cell of each type: typed out from Gmsh's reference nodes, and saved by Gmsh."""
    for shape, order, kind, _ in each_type():
        points = [sheared(node) for node in reference_nodes(kind)]
        name, tags = f"{shape}-{order}-{len(points)}-", range(1, len(points) + 1)
        (folder / f"{name}typed.msh").write_text(
            f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(points)}\n"
            + "".join(f"{tag} {x} {y} {z}\n" for tag, (x, y, z) in zip(tags, points))
            + f"$EndNodes\n$Elements\n1\n1 {kind} 2 0 1 {' '.join(map(str, tags))}\n$EndElements\n")
        if kind in UNREADABLE:
            continue
        gmsh.clear()
        gmsh.open(str(folder / f"{name}typed.msh"))
        options(MshFileVersion=4.1, Binary=1)
        gmsh.write(str(folder / f"{name}saved.msh"))
        if order <= 2 and shape != "pyramid" and len(points) not in (9, 18, 27):
            gmsh.write(str(folder / f"{name}saved.inp"))


def make_model():
    """Two unit cubes, of hexahedra and of wedges, with one pair of periodic curves."""
    gmsh.clear()
    geo = model.geo
    for i, (x, y) in enumerate([(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1)]):
        geo.addPoint(x, y, 0, 0.5, i + 1)
    for i, ends in enumerate([(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 1), (2, 5)]):
        geo.addLine(*ends, i + 1)
    for tag, loop in (1, [1, 7, 5, 6]), (2, [2, 3, 4, -7]):
        geo.addPlaneSurface([geo.addCurveLoop(loop)], tag)
    geo.mesh.setTransfiniteSurface(1)
    geo.mesh.setRecombine(2, 1)
    geo.extrude([(2, 1), (2, 2)], 0, 0, 1, [3], recombine=True)
    geo.synchronize()
    mesh.setPeriodic(1, [4], [2], [1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1])
    for dim, entities, tag, name in [(3, [1, 2], 1, "whole body"), (3, [2], 2, ""), (2, [1, 2], 1, "floor"),
                                     (2, [1], 5, "Süd"), (1, [1, 2, 4], 2, ""), (0, [1], 9, "origin")]:
        model.addPhysicalGroup(dim, entities, tag)
        model.setPhysicalName(dim, tag, name)
    mesh.generate(3)


def count_elements(dim, entity=-1):
    return sum(len(tags) for tags in mesh.getElements(dim, entity)[1])


def groups():
    """Each group's dimension, name and number of elements."""
    return sorted((dim, model.getPhysicalName(dim, tag) or str(tag),
                   sum(count_elements(dim, entity) for entity in model.getEntitiesForPhysicalGroup(dim, tag)))
                  for dim, tag in model.getPhysicalGroups())


def census():
    """What the tests call the same. The faces follow from the cells and the boundary, by Euler."""
    num_nodes, num_cells = len(mesh.getNodes()[0]), count_elements(3)
    sides = sum({5: 6, 6: 5}[kind] * len(tags) for kind, tags, _ in zip(*mesh.getElements(3)))
    outer = sum(count_elements(2, abs(tag)) for _, tag in model.getBoundary(model.getEntities(3)))
    num_faces = (sides + outer) // 2
    counts = [num_nodes, num_nodes + num_faces - num_cells - 1, num_faces, num_cells]
    return f"{num_nodes} 2" + "".join(
        f" {counts[dim]}" + "".join(f" ({name} {size})" for of, name, size in groups() if of == dim)
        for dim in range(4))


def saved_model(folder):
    make_model()
    (folder / "census").write_text(census(), encoding="utf-8")

    def save_all(kind):
        for version, binary in itertools.product((2.2, 4.0, 4.1), (0, 1)):
            if (version, binary) != (4.0, 1):
                options(MshFileVersion=version, Binary=binary)
                gmsh.write(str(folder / f"{version}-{'binary' if binary else 'text'}-{kind}.msh"))

    save_all("plain")
    gmsh.write(str(folder / "binary.vtk"))
    options(Binary=0)
    gmsh.write(str(folder / "text.vtk"))
    gmsh.write(str(folder / "deck.inp"))
    options(SaveParametric=1)
    save_all("parametric")
    options(SaveParametric=0, PartitionCreateGhostCells=1)
    mesh.partition(3)
    save_all("partitioned")
    options(PartitionSplitMeshFiles=1, Binary=0)
    gmsh.write(str(folder / "part.msh"))


def signed_measure(tag):
    """The measure of an element, after checking that it is an affine image of its type's nodes."""
    kind, nodes = mesh.getElement(tag)[:2]
    points = numpy.array([mesh.getNode(node)[0] for node in nodes])
    homogeneous = numpy.c_[reference_nodes(kind), numpy.ones(len(nodes))]
    matrix = numpy.linalg.lstsq(homogeneous, points, rcond=None)[0]
    expect(abs(homogeneous @ matrix - points).max() < 1e-9, True, f"nodes of type {kind} in their places")
    axes = matrix[:-1]
    scale = numpy.linalg.det(axes) if len(axes) == 3 else math.sqrt(numpy.linalg.det(axes @ axes.T))
    return scale * next(size for _, _, other, size in each_type() if other == kind)


def check(folder):
    for shape, _, kind, _ in each_type():
        if kind in UNREADABLE:
            for path in folder.glob(f"*-{len(reference_nodes(kind))}-node serendipity {shape}.*"):
                path.unlink()

    def facts_of(path):
        gmsh.clear()
        gmsh.open(str(path))
        top = max(dim for dim in range(4) if count_elements(dim))
        sizes = [signed_measure(tag) for tags in mesh.getElements(top)[1] for tag in tags]
        expect(min(sizes) > 0, True, f"positive volumes in {path.name}")
        links = [mesh.getPeriodicNodes(*entity)[1] for entity in model.getEntities()]
        return ([f"nodes {len(mesh.getNodes()[0])}"]
                + [f"faces {dim} {count_elements(dim)}" for dim in range(top + 1)]
                + [f"group {dim} {size} {name}" for dim, name, size in groups()]
                + [f"link {len(copies)}" for copies in links if len(copies)]), sum(sizes)

    check_files(folder, facts_of)


def check_views(folder):
    """Each file has the positions of its nodes, and the x of each solid's first node."""
    for path in folder.glob("*.msh"):
        gmsh.clear()
        gmsh.open(str(path))
        on_nodes, on_elements = (gmsh.view.getModelData(view, 0)[1:3] for view in gmsh.view.getTags())
        expect((len(on_nodes[0]), len(on_elements[0])), (len(mesh.getNodes()[0]), count_elements(3)), path.name)
        for node, values in zip(*on_nodes):
            expect(list(values), list(mesh.getNode(node)[0]), f"node {node}")
        for element, values in zip(*on_elements):
            expect(values[0], mesh.getNode(mesh.getElement(element)[1][0])[0][0], f"element {element}")


def rework(folder):
    """Saves the mesh with its view: as it is, with the values on other nodes, and refined."""
    gmsh.open(str(folder / "ours.msh"))
    view, = gmsh.view.getTags()
    gmsh.view.write(view, str(folder / "same.msh"))
    _, nodes, values, _, width = gmsh.view.getModelData(view, 0)
    other = gmsh.view.add("faceplex:hanging_nodes")
    gmsh.view.addModelData(other, 0, model.getCurrent(), "NodeData", numpy.roll(nodes, 1), values, 0, width)
    gmsh.view.write(other, str(folder / "stale-renumbered.msh"))
    mesh.refine()
    gmsh.view.write(view, str(folder / "stale-refined.msh"))


gmsh.initialize(readConfigFiles=False)
gmsh.option.setNumber("General.Terminal", 0)
# Gmsh 4.8 reports errors about wedges past order 2 that do not concern their nodes.
gmsh.option.setNumber("General.AbortOnError", 0)
main(cells, saved_model, check, check_views, rework)
