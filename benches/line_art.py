"""Times Blender's Line Art on a PLY file, from a new camera each time, and prints the median in milliseconds.

It runs in a process of its own, since bpy and VTK bring clashing libraries.
"""

import math
import statistics
import sys
import time

import bpy


def main(model: str) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.wm.ply_import(filepath=model)
    mesh = bpy.context.active_object
    bpy.ops.object.origin_set(type="ORIGIN_GEOMETRY", center="BOUNDS")
    mesh.location = (0, 0, 0)
    mesh.scale = [2 / mesh.dimensions.length] * 3

    bpy.ops.object.camera_add()
    camera = bpy.context.scene.camera = bpy.context.active_object
    bpy.ops.object.grease_pencil_add(type="LINEART_SCENE")
    drawing = bpy.context.active_object
    settings = drawing.modifiers[0]
    settings.use_intersection = False
    settings.use_material = False

    times = []
    for view in range(6):
        angle = math.radians(24 * view)
        camera.location = (4 * math.sin(angle), 0, 4 * math.cos(angle))
        camera.rotation_euler = (0, angle, 0)
        start = time.perf_counter()
        result = drawing.evaluated_get(bpy.context.evaluated_depsgraph_get())
        times.append(1e3 * (time.perf_counter() - start))
        if not any(len(frame.drawing.strokes) for layer in result.data.layers for frame in layer.frames):
            sys.exit("Line Art drew nothing")
    print(f"\n{statistics.median(times[1:])}")


if __name__ == "__main__":
    main(*sys.argv[1:])
