"""Draws adapting.png. usage: adapting.py FOLDER, in which examples/adaptive_poisson has saved its runs.

`./run compare` installs the packages that it needs.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import meshio
import numpy as np
from matplotlib.collections import PolyCollection

folder = Path(sys.argv[1])
figure, (*pictures, chart) = plt.subplots(1, 3, figsize=(11, 3.5), layout="tight")
for axes, shape, marker in zip(pictures, ("triangles", "quadrilaterals"), "^s"):
    mesh = meshio.read(folder / f"{shape}-1.vtu")
    axes.add_collection(PolyCollection(mesh.points[mesh.cells[0].data, :2], facecolors="0.96", edgecolors="0.2", linewidths=0.4))
    axes.set_aspect(1)
    axes.autoscale()
    axes.axis("off")
    for order in 1, 2:
        sizes, errors = np.loadtxt(folder / f"{shape}-{order}.txt").T
        chart.loglog(sizes, errors, f"-{marker}", markersize=3, linewidth=0.8, label=f"{shape}, order {order}")
        if shape == "triangles":
            ends = np.array([400, 4000])
            chart.loglog(ends, 1.6 * errors[-1] * (ends / sizes[-1]) ** (-order / 2), "k--", linewidth=0.8,
                         label="the best rates" if order == 2 else None)
chart.set(xlabel="free unknowns", ylabel="error in energy")
chart.legend(fontsize=7)
figure.savefig(Path(__file__).with_name("adapting.png"), dpi=100, bbox_inches="tight")
