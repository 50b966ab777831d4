"""``python -m tests.bench [NAME...]`` runs the benchmarks, or those named."""

import compileall
import os
import platform
import sys
import tempfile
from importlib import import_module
from pathlib import Path

# As pip does on installing. Where Python may not cache it, each start would compile the source.
compileall.compile_dir(Path(__file__).parents[2] / "scheduler", quiet=1)
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for path in sorted(Path(__file__).parent.glob("bench_*.py")):
    name = path.stem.removeprefix("bench_")
    if name in sys.argv[1:] or not sys.argv[1:]:
        print(f"\n{name}")
        with tempfile.TemporaryDirectory() as folder:
            for figure in import_module(f"tests.bench.{path.stem}").measure(Path(folder)):
                floor = f"; floor {figure.floor}" if figure.floor else ""
                verdict = "met" if figure.met else "MISSED"
                line = f"  {figure.what}: {figure.measured}{floor}; target {figure.target}"
                print(f"{line}: {verdict}", flush=True)
