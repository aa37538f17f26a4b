"""Run every benchmark, or the named ones, and print Markdown tables."""

import argparse
import os
import subprocess
import sys
from importlib import import_module

from graphkron.support import compiled

MODULES = {
    name: f"benchmarks.{folder}{name}"
    for folder, names in {
        "answers.": "counts paths kernels directed subgraphs pipelines",
        "files.": "generating trillion key suites reading checking auditing",
        "models.": "hyperkron soar hypertype",
        "": "memory release cold_start",
    }.items()
    for name in names.split()
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(MODULES)}")
    parser.add_argument(
        "--orca", help="the path of ORCA's program; without it, its row is left out"
    )
    given = parser.parse_args()
    if unknown := set(given.names) - set(MODULES):
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")
    if given.orca:
        os.environ["GRAPHKRON_ORCA"] = given.orca
    if len(given.names) != 1:
        # Each has a process of its own, because a child inherits its parent's peak of memory.
        for name in given.names or MODULES:
            subprocess.run([sys.executable, "-m", "benchmarks", name], check=True)
        return
    (name,) = given.names
    compiled.PATIENCE = 0  # so that a run to warm up leaves the loops compiled
    print(f"\n### {name}\n\n| Job | Ours | Beside | Result | Target |\n{'| --- ' * 5}|")
    for row in import_module(MODULES[name]).run():
        print(row, flush=True)


if __name__ == "__main__":
    main()
