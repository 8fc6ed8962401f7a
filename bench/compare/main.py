"""Runs faceplex and other libraries on the same input, and prints the ratios.

usage: main.py BUILD_FOLDER [JOB..]

Each folder here with a job.py is a job. Its run(context) alternates the contenders, checks that
they agree, and prints ratios of medians.
"""

import importlib
import os
import subprocess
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
    if len(wanted) == 1:
        print(f"\n== {wanted[0]}", flush=True)
        importlib.import_module(f"{wanted[0]}.job").run(Context(Path(build).resolve()))
        return
    # The heap that one job leaves behind would change the times of the next.
    for job in wanted or jobs:
        if subprocess.run([sys.executable, __file__, build, job]).returncode != 0:
            sys.exit(f"the job {job} failed")


if __name__ == "__main__":
    main()
