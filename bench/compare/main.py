"""Runs faceplex and other libraries on the same input, and prints the ratios.

usage: main.py BUILD_FOLDER [JOB..]

Each folder here with a job.py is a job. Its run(context) alternates the contenders, checks that
they agree, and prints ratios of medians.
"""

import importlib
import os
import sys
from pathlib import Path

from context import Context


def main():
    build, *wanted = sys.argv[1:]
    jobs = sorted(path.parent.name for path in Path(__file__).parent.glob("*/job.py"))
    for job in wanted:
        if job not in jobs:
            sys.exit(f"there is no job {job!r}; the jobs are {', '.join(jobs)}")
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    for job in wanted or jobs:
        print(f"\n== {job}", flush=True)
        importlib.import_module(f"{job}.job").run(Context(Path(build).resolve()))


if __name__ == "__main__":
    main()
