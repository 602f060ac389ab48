"""Times whole frames and whole runs beside an earlier build of inkcap, each with its own default drawing.

    python3 benches/release.py EARLIER_BINARY stanford-bunny.obj 2CylinderEngine.glb Fox.glb

The two are measured in alternating rounds, so that a busy machine slows both alike.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

# Gives one or more figures for a binary.
Job = Callable[[Path], list[float]]

CHAIN_STAGES = {"edges", "strokes", "visibility", "fairing", "chains"}


def stages(names: set[str], *arguments: object) -> Job:
    def job(binary: Path) -> list[float]:
        command = [str(binary), "bench", "stages", "--json", "--frames", "9", *map(str, arguments)]
        rows = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["rows"]
        return [sum(row["median_ms"] for row in rows if row["stage"] in names)]

    return job


def whole_run(*arguments: object, is_cold: bool = False) -> Job:
    """Gives milliseconds, and the peak of memory in megabytes."""

    def job(binary: Path) -> list[float]:
        with tempfile.TemporaryDirectory() as folder:
            caches = ["XDG_CACHE_HOME", "POCL_CACHE_DIR", "MESA_SHADER_CACHE_DIR"] if is_cold else []
            environment = os.environ | dict.fromkeys(caches, folder)
            command = [str(binary), "render", *map(str, arguments), "--size", "1920x1080", "-o", f"{folder}/a.png"]
            start = time.perf_counter()
            _, status, usage = os.wait4(os.posix_spawn(binary, command, environment), 0)
            if status != 0:
                raise SystemExit(f"{' '.join(command)} failed")
            return [1e3 * (time.perf_counter() - start), usage.ru_maxrss / 1024]

    return job


def jobs(bunny: Path, engine: Path, fox: Path) -> dict[str, Job]:
    running = ("--clip", "Run", "--subdivide", 5, "--crease-angle", 180)
    chained = ("--lines", "contour,crease,boundary", "--dashes", "9,9")
    return {
        "frame, bunny subdivided twice": stages({"frame"}, bunny, "--subdivide", 2),
        "frame, engine": stages({"frame"}, engine),
        "frame, running fox": stages({"frame"}, fox, *running),
        "visible chains, bunny subdivided twice": stages(CHAIN_STAGES, bunny, "--subdivide", 2, *chained),
        "whole run, bunny": whole_run(bunny),
        "whole run, engine": whole_run(engine),
        "whole run, bunny subdivided four times": whole_run(bunny, "--subdivide", 4),
        "whole run, bunny, empty caches": whole_run(bunny, is_cold=True),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("earlier", "bunny", "engine", "fox"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--inkcap", type=Path, default=Path(__file__).parent.parent / "target/release/inkcap")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="run the rows whose names hold this")
    arguments = parser.parse_args()
    print("| job | earlier, ms | now, ms | times faster | MB, earlier and now |\n| --- | --: | --: | --: | --: |")
    for name, job in jobs(arguments.bunny, arguments.engine, arguments.fox).items():
        if arguments.only not in name:
            continue
        rounds = [(job(arguments.earlier), job(arguments.inkcap)) for _ in range(arguments.rounds)]
        earlier, now = (statistics.median(figures[0] for figures in side) for side in zip(*rounds, strict=True))
        memory = " and ".join(f"{figures[1]:.0f}" for figures in rounds[-1] if len(figures) > 1)
        print(f"| {name} | {earlier:.0f} | {now:.0f} | {earlier / now:.2f} | {memory} |", flush=True)


if __name__ == "__main__":
    main()
