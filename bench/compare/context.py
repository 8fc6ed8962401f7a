"""What the comparison jobs share: the build, the generated meshes and the timing."""

import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Context:
    build: Path

    def program(self, job, name):
        """A program built from a job's folder."""
        return self.build / "bench" / "compare" / job / name

    def scratch(self, name):
        """A path for a generated file, kept between runs."""
        folder = self.build.parent / "meshes"
        folder.mkdir(exist_ok=True)
        return folder / name

    def ball(self, size=0.0161):
        """A binary MSH 4.1 file of a box minus a ball: 1.03M tetrahedra at the default size."""
        return self.meshed("ball", size)

    def meshed(self, name, size):
        """The mesh of a .geo file in this folder, with its constant `size` set."""
        path = self.scratch(f"{name}-{size}.msh")
        if not path.exists():
            print(f"meshing {path.name} with Gmsh", flush=True)
            partial = path.with_suffix(".partial.msh")
            subprocess.run(
                ["gmsh", Path(__file__).with_name(f"{name}.geo"), "-3", "-setnumber", "size", str(size),
                 "-format", "msh41", "-bin", "-v", "1", "-o", partial], check=True)
            partial.rename(path)
        return path


class Contender:
    """A process that answers each request, a job and a number of threads, with a line of numbers."""

    def __init__(self, *command):
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def __del__(self):
        self.process.communicate()

    def ask(self, job, threads=1):
        print(job, threads, file=self.process.stdin, flush=True)
        answer = [float(word) for word in self.process.stdout.readline().split()]
        if not answer:
            raise SystemExit(f"faceplex failed at the job {job}")
        return answer

    def seconds(self, job="full", threads=1):
        """The second of two runs. A virtual machine hands memory that has lain free back to its
        host, and the first run pays for getting it back; DOLFINx pays for that in create_mesh."""
        self.ask(job, threads)
        return self.ask(job, threads)[0]


def median_seconds(contenders, rounds=5, warms_up=True):
    """Takes {name: function returning seconds}; warms each up, alternates them, returns medians."""
    times = {name: [] for name in contenders}
    for _ in range(rounds + warms_up):
        for name, measure in contenders.items():
            times[name].append(measure())
    return {name: statistics.median(seconds[warms_up:]) for name, seconds in times.items()}
