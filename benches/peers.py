"""Times inkcap beside VTK and Blender in one run, and prints the ratios as a Markdown table.

    python3 -m venv target/peers && target/peers/bin/pip install vtk bpy
    cargo build --release
    target/peers/bin/python benches/peers.py stanford-bunny.obj

Each pair is measured in alternating rounds, so that a busy machine slows both sides alike.
"""

import argparse
import importlib.util
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")

import numpy
import vtk
from vtkmodules.util import numpy_support

Timer = Callable[[], float]

# Gives 1.3 million vertices.
GYROID_PERIODS = 4.2


@dataclass
class Race:
    """Two ways to do one job, each giving milliseconds."""

    name: str
    peer: str
    theirs: Timer
    ours: Timer


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1e3 * (time.perf_counter() - start)


class Inkcap:
    def __init__(self, binary: Path) -> None:
        self.binary = binary

    def run(self, *arguments: object) -> str:
        return subprocess.run([self.binary, *map(str, arguments)], check=True, stdout=subprocess.PIPE, text=True).stdout

    def stages(self, names: list[str], *arguments: object) -> Timer:
        def timer() -> float:
            rows = json.loads(self.run("bench", "stages", "--json", "--frames", 7, *arguments))["rows"]
            times = {row["stage"]: float(row["median_ms"]) for row in rows}
            return sum(times[name] for name in names)

        return timer


def read_ply(path: Path) -> Any:
    reader = vtk.vtkPLYReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


class Silhouette:
    """VTK's contour edges, from a camera that moves before each update."""

    def __init__(self, mesh: Any) -> None:
        self.camera = vtk.vtkCamera()
        x, y, z = mesh.GetCenter()
        self.camera.SetFocalPoint(x, y, z)
        self.camera.SetPosition(x, y, z + 2 * mesh.GetLength())
        self.filter = vtk.vtkPolyDataSilhouette()
        self.filter.SetInputData(mesh)
        self.filter.SetCamera(self.camera)
        self.filter.SetEnableFeatureAngle(0)
        self.filter.Update()

    def next_view(self) -> float:
        self.camera.Azimuth(24)
        return milliseconds(self.filter.Update)


def mean_curvature(mesh: Any) -> float:
    curvatures = vtk.vtkCurvatures()
    curvatures.SetInputData(mesh)
    curvatures.SetCurvatureTypeToMean()
    return milliseconds(curvatures.Update)


def whole_frame(mesh: Any, silhouette: Silhouette) -> Timer:
    renderer = vtk.vtkRenderer()
    surface, lines = vtk.vtkPolyDataMapper(), vtk.vtkPolyDataMapper()
    surface.SetInputData(mesh)
    lines.SetInputConnection(silhouette.filter.GetOutputPort())
    for mapper in (surface, lines):
        actor = vtk.vtkActor()
        actor.SetMapper(mapper)
        actor.GetProperty().LightingOff()
        actor.GetProperty().SetLineWidth(2)
        renderer.AddActor(actor)
    renderer.SetActiveCamera(silhouette.camera)
    window = vtk.vtkRenderWindow()
    window.SetOffScreenRendering(1)
    window.SetMultiSamples(0)
    window.SetSize(1920, 1080)
    window.AddRenderer(renderer)

    def frame() -> None:
        silhouette.camera.Azimuth(24)
        renderer.ResetCameraClippingRange()
        window.Render()
        window.WaitForCompletion()

    frame()
    return lambda: milliseconds(frame)


def line_art(python: str, model: Path) -> float:
    script = Path(__file__).with_name("line_art.py")
    printed = subprocess.run([python, script, model], check=True, stdout=subprocess.PIPE, text=True).stdout
    return next(float(line) for line in reversed(printed.splitlines()) if line[:1].isdigit())


def gyroid(path: Path) -> Timer:
    """Writes a gyroid of 256 samples a side as raw floats, and times VTK's threaded flying edges on it."""
    angles = numpy.arange(256, dtype=numpy.float32) * numpy.float32(GYROID_PERIODS * 2 * math.pi / 255)
    z, y, x = numpy.meshgrid(angles, angles, angles, indexing="ij", sparse=True)
    samples = numpy.sin(x) * numpy.cos(y) + numpy.sin(y) * numpy.cos(z) + numpy.sin(z) * numpy.cos(x)
    samples.astype("<f4").tofile(path)
    image = vtk.vtkImageData()
    image.SetDimensions(256, 256, 256)
    image.GetPointData().SetScalars(numpy_support.numpy_to_vtk(samples.ravel(), deep=True))
    edges = vtk.vtkFlyingEdges3D()
    edges.SetInputData(image)
    edges.SetValue(0, 0.0)
    edges.ComputeNormalsOff()
    edges.ComputeScalarsOff()

    def timer() -> float:
        vtk.vtkSMPTools.SetBackend("STDThread")
        times = []
        for _ in range(3):
            edges.Modified()
            times.append(milliseconds(edges.Update))
        return statistics.median(times)

    return timer


def races(inkcap: Inkcap, model: Path, folder: Path, blender: str | None) -> list[Race]:
    plain, fine = folder / "plain.ply", folder / "fine.ply"
    inkcap.run("mesh", model, "-o", plain)
    inkcap.run("mesh", model, "--subdivide", 2, "-o", fine)
    mesh = read_ply(fine)
    silhouette = Silhouette(mesh)
    script = [sys.executable, str(Path(__file__).with_name("vtk_picture.py")), str(plain), str(folder / "vtk.png")]
    volume = folder / "gyroid.raw"
    edge_kinds = ("--lines", "contour,crease,boundary")
    found = [
        Race(
            "frame",
            "VTK's surface and silhouette",
            whole_frame(mesh, silhouette),
            inkcap.stages(["frame"], fine, "--lines", "contour,boundary"),
        ),
        Race(
            "frame, our default drawing",
            "VTK's surface and silhouette",
            whole_frame(mesh, silhouette),
            inkcap.stages(["frame"], fine),
        ),
        Race(
            "whole process",
            "a VTK script",
            lambda: milliseconds(lambda: subprocess.run(script, check=True)),
            lambda: milliseconds(lambda: inkcap.run("render", plain, "-o", folder / "inkcap.png")),
        ),
    ]
    if blender:
        chained = ["edges", "strokes", "visibility", "fairing", "chains"]
        ours = inkcap.stages(chained, fine, *edge_kinds, "--dashes", "9,9")
        found.append(Race("visible chains", "Blender's Line Art", lambda: line_art(blender, fine), ours))
    volume_flags = ("--dims", "256x256x256", "--iso", 0, "--lines", "none", "--size", "64x64")
    bare_edges = (*edge_kinds, "--style", "classic")
    return [
        *found,
        Race(
            "PLY to first edges",
            "vtkPLYReader and silhouette",
            lambda: milliseconds(lambda: Silhouette(read_ply(fine))),
            inkcap.stages(["load", "prepare", "edges"], fine, *bare_edges),
        ),
        Race("isosurface", "vtkFlyingEdges3D", gyroid(volume), inkcap.stages(["isosurface"], volume, *volume_flags)),
        Race("edges", "vtkPolyDataSilhouette", silhouette.next_view, inkcap.stages(["edges"], fine, *bare_edges)),
        Race(
            "curvature",
            "vtkCurvatures",
            lambda: mean_curvature(mesh),
            inkcap.stages(["curvature"], fine, "--style", "classic"),
        ),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model", type=Path, help="a mesh, which is subdivided twice")
    parser.add_argument("--inkcap", type=Path, default=Path(__file__).parent.parent / "target/release/inkcap")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="run the rows whose names hold this")
    own = sys.executable if importlib.util.find_spec("bpy") else None
    parser.add_argument("--blender", default=own, help="a Python that has bpy; by default this one, if it does")
    arguments = parser.parse_args()
    print("| job | peer | peer, ms | inkcap, ms | times faster |\n| --- | --- | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as folder:
        for race in races(Inkcap(arguments.inkcap), arguments.model, Path(folder), arguments.blender):
            if arguments.only in race.name:
                rounds = [(race.theirs(), race.ours()) for _ in range(arguments.rounds)]
                theirs, ours = (statistics.median(times) for times in zip(*rounds, strict=True))
                figures = (f"{x:.{max(0, 2 - math.floor(math.log10(x)))}f}" for x in (theirs, ours, theirs / ours))
                print(f"| {race.name} | {race.peer} | {' | '.join(figures)} |", flush=True)


if __name__ == "__main__":
    main()
