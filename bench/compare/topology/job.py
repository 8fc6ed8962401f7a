"""The job "full topology" against other libraries, and faceplex against itself on harder input."""

import statistics
from functools import partial

from context import Contender, median_seconds

from . import arrays, others


class Faceplex(Contender):
    """A process of contender.cpp that holds one mesh."""

    def __init__(self, context, mesh):
        super().__init__(context.program("topology", "topology_contender"), arrays.stem(context, mesh))

    def describe(self):
        """The faces of each dimension, and the cells' local edges and 2-faces."""
        *counts, local_faces, digest = self.ask("describe")
        if self.ask("describe", 2)[-1] != digest:
            raise SystemExit("the tables depend on the number of threads")
        return [int(count) for count in counts], local_faces


def checked(name, run, counts):
    def measure():
        seconds, theirs = run()
        if theirs != counts:
            raise SystemExit(f"{name} counts {theirs} faces, and faceplex {counts}")
        return seconds

    return measure


def against_others(context, mesh):
    ours = Faceplex(context, mesh)
    counts, _ = ours.describe()
    points, cells = arrays.load(arrays.stem(context, mesh))
    times = median_seconds({
        "DOLFINx": checked("DOLFINx", others.with_dolfinx(points, cells), counts),
        1: partial(ours.seconds, threads=1),
        2: partial(ours.seconds, threads=2),
    })
    # These take so long that one run will do.
    times["PETSc"] = checked("PETSc", others.with_petsc(points, cells), counts)()
    if cells.shape[1] == 4:
        times["sparse products"] = checked("SciPy", others.with_sparse_products(points, cells), counts)()

    one, two = times.pop(1), times.pop(2)
    print(f"{mesh}: {counts} faces; faceplex takes {one:.3f} s on one thread and {two:.3f} s on two")
    for name, seconds in times.items():
        print(f"  {name:16} {seconds:6.2f} s  {seconds / one:5.1f}x  {seconds / two:5.1f}x", flush=True)


def harder_meshes(context):
    meshes = {name: Faceplex(context, name)
              for name in ("ball", "hexahedra", "triangles", "mixed", "quadratic", "shuffled")}
    memory = {name: ours.ask("memory") for name, ours in meshes.items()}
    times = median_seconds({(name, job): partial(ours.seconds, job)
                            for name, ours in meshes.items() for job in ("full", "facets")})
    print("one thread    seconds  ns a local face  facets only / full  peak memory / (input + tables)")
    for name, ours in meshes.items():
        full = times[name, "full"]
        print(f"  {name:11} {full:7.3f} {1e9 * full / ours.describe()[1]:16.1f}"
              f" {times[name, 'facets'] / full:19.2f} {memory[name][0] / memory[name][1]:31.2f}")


def polyhedra(context):
    ours = Faceplex(context, "hexahedra")
    times = median_seconds({job: partial(ours.seconds, job) for job in ("full", "polyhedra")}, rounds=3)
    cost = times["polyhedra"] / ours.ask("polyhedra")[1]
    print(f"polyhedra that all differ, spaces included: {1e9 * cost:.1f} ns a local face,"
          f" {cost * ours.describe()[1] / times['full']:.1f}x hexahedra", flush=True)


def loops(context):
    print("facet loop, ms      views   visits  by hand  sizes compiled in  (renumber took)")
    for name in ("ball", "hexahedra", "shuffled"):
        ours = Faceplex(context, name)
        for job, label in (("loops", name), ("renumbered-loops", "  renumbered")):
            *setup, views, visits, hand, unrolled = (
                1e3 * statistics.median(column) for column in zip(*[ours.ask(job) for _ in range(5)]))
            print(f"  {label:14} {views:8.1f} {visits:8.1f} {hand:8.1f} {unrolled:18.1f}", *(f"{s:16.0f}" for s in setup))


def growth(context):
    print("ten times the cells: growth of the time for each cell")
    pairs = [(f"{kind}-100000", f"{kind}-1000000") for kind in ("fan", "book", "spindle")]
    for names in pairs + [("ball", "large-ball")]:
        meshes = [Faceplex(context, name) for name in names]
        times = median_seconds({ours: ours.seconds for ours in meshes}, rounds=3)
        small, large = (times[ours] / ours.describe()[0][-1] for ours in meshes)
        print(f"  {names[1]:16} {times[meshes[1]]:6.3f} s  {large / small:5.2f}x", flush=True)


def run(context):
    for mesh in ("ball", "hexahedra"):
        against_others(context, mesh)
    harder_meshes(context)
    polyhedra(context)
    loops(context)
    growth(context)
