"""Run every benchmark, or the named ones, and print Markdown tables."""

import sys
from importlib import import_module

NAMES = (
    "counts", "paths", "generating", "trillion", "reading", "checking",
    "hyperkron", "soar", "hypertype",
)  # fmt: skip


def main(names: list[str]) -> None:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"no benchmark named {', '.join(sorted(unknown))}; there are {', '.join(NAMES)}")
    for name in names or NAMES:
        print(f"\n### {name}\n\n| Job | Ours | Beside | Result | Target |\n{'| --- ' * 5}|")
        for row in import_module(f"benchmarks.{name}").run():
            print(row, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
