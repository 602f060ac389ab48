"""The peer of `inkcap render`: draws the surface and silhouette of a PLY file to a PNG, importing only what it needs."""

import os
import sys

os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401
from vtkmodules import vtkRenderingCore as core
from vtkmodules.vtkFiltersHybrid import vtkPolyDataSilhouette
from vtkmodules.vtkIOImage import vtkPNGWriter
from vtkmodules.vtkIOPLY import vtkPLYReader


def main(model: str, picture: str) -> None:
    reader = vtkPLYReader()
    reader.SetFileName(model)
    renderer = core.vtkRenderer()
    renderer.SetBackground(1, 1, 1)
    silhouette = vtkPolyDataSilhouette()
    silhouette.SetInputConnection(reader.GetOutputPort())
    silhouette.SetCamera(renderer.GetActiveCamera())
    for source, shade in ((reader, 1), (silhouette, 0)):
        mapper = core.vtkPolyDataMapper()
        mapper.SetInputConnection(source.GetOutputPort())
        actor = core.vtkActor()
        actor.SetMapper(mapper)
        actor.GetProperty().LightingOff()
        actor.GetProperty().SetColor(shade, shade, shade)
        actor.GetProperty().SetLineWidth(2)
        renderer.AddActor(actor)
        if source is reader:
            renderer.ResetCamera()
    window = core.vtkRenderWindow()
    window.SetOffScreenRendering(1)
    window.SetMultiSamples(0)
    window.SetSize(1600, 1200)
    window.AddRenderer(renderer)
    window.Render()
    pixels = core.vtkWindowToImageFilter()
    pixels.SetInput(window)
    pixels.ShouldRerenderOff()
    pixels.ReadFrontBufferOff()
    writer = vtkPNGWriter()
    writer.SetFileName(picture)
    writer.SetInputConnection(pixels.GetOutputPort())
    writer.Write()


if __name__ == "__main__":
    main(*sys.argv[1:])
