"""How long a program that imports faceplex takes to compile, once the module is built."""

import json
import subprocess
import time

from context import median_seconds


def run(context):
    commands = json.loads((context.build / "compile_commands.json").read_text())
    (entry,) = (entry for entry in commands if entry["file"].endswith("compiling/importer.cpp"))

    def compile_once():
        start = time.perf_counter()
        subprocess.run(entry["command"], shell=True, cwd=entry["directory"], check=True)
        return time.perf_counter() - start

    print(f"importer.cpp compiles in {median_seconds({'': compile_once})['']:.2f} s")
