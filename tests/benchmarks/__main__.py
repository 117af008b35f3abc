"""python -m tests.benchmarks [NAME ...]: run benchmarks, on an otherwise idle machine."""

import os
import platform
import sys
from importlib import import_module

NAMES = [
    "solver",
    "first_tree",
    "scale",
    "thesis",
    "warm",
    "reading",
    "limits",
    "compare",
    "designs",
    "steinlib",
    "pace",
    "window",
    "startup",
]

if __name__ == "__main__":
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"The benchmarks are: {', '.join(NAMES)}")
        benchmark = import_module(f"tests.benchmarks.{name}")
        print(f"\n## {name}: {benchmark.__doc__}\n")
        benchmark.run()
