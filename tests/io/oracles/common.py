"""What the oracles share. Each is run as `SCRIPT TASK FOLDER`, and exits with 77 if it cannot run."""

import importlib
import sys
from pathlib import Path


def need(module):
    try:
        return importlib.import_module(module)
    except ImportError:
        sys.exit(77)


def sheared(point):
    """An affine map that keeps orientation, and no symmetry."""
    x, y, z = (*point, 0, 0, 0)[:3]
    return [2 * x + 0.3 * y + 1, y + 0.2 * z, 0.1 * x + 1.5 * z]


def expect(found, expected, what):
    if found != expected:
        sys.exit(f"{what}: found {found}, expected {expected}")


def check_files(folder, facts_of):
    """Compares each file's `.facts` with the lines and the measure that `facts_of` finds."""
    for facts in sorted(folder.glob("*.facts")):
        nodes, measure, *rest = facts.read_text(encoding="utf-8").splitlines()
        lines, size = facts_of(facts.with_suffix(""))
        expect(sorted(lines), sorted([nodes, *rest]), facts.stem)
        if abs(size / float(measure.split()[1]) - 1) > 1e-5:
            sys.exit(f"{facts.stem}: found {size}, expected {measure}")


def main(*tasks):
    {task.__name__: task for task in tasks}[sys.argv[1]](Path(sys.argv[2]))
