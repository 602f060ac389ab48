# Meshes the file $input, of the $kind STEP or IGES, and writes it to $output as glTF with a
# primitive for each face. Its last line starts with inkcap-done, inkcap-failed or inkcap-missing.

# The most that a chord may stand off its curve, as a share of the model's diagonal, and the most
# degrees that it may turn from the next.
set sag 2e-4
set turn 12

# Loose faces are joined across gaps of up to this share of the diagonal.
set gap 1e-4

proc count_shapes {kind} {
    global shape
    regexp " $kind +: +(\[0-9\]+)" [nbshapes shape -t] -> number
    return $number
}

proc convert_model {} {
    global kind input output sag turn gap document sewn shape

    # An assembly's other files are found only from an absolute path.
    set path [file normalize $input]
    if {$kind eq "STEP"} {ReadStep document $path} else {ReadIges document $path}
    if {[catch {XGetOneShape shape document; count_shapes FACE} faces] || $faces == 0} {
        error "it holds no faces, only curves, points or nothing at all"
    }
    bounding shape -finite -nodraw -save x0 y0 z0 x1 y1 z1
    set diagonal [dval sqrt((x1-x0)*(x1-x0)+(y1-y0)*(y1-y0)+(z1-z0)*(z1-z0))]

    # Faces that share no edges would each be meshed on their own, with cracks between them.
    set written document
    if {$faces > 1 && [count_shapes SOLID] == 0 && ([count_shapes SHELL] == 0 || [count_shapes SHELL] == $faces)} {
        sewing shape [expr {$gap * $diagonal}] shape
        NewDocument sewn BinXCAF
        XAddShape sewn shape
        set written sewn
    }

    incmesh shape [expr {$sag * $diagonal}] -angular $turn -ai $turn -parallel
    if {![regexp {([0-9]+) empty faces} [trinfo shape] -> unmeshed]} {set unmeshed 0}
    if {$unmeshed >= $faces} {error "none of its faces could be meshed"}

    # Calling the model's axes glTF's own leaves them as they are.
    WriteGltf $written $output -systemCoordSys Yup -trsfFormat mat4 -nodeNameFormat prodOrInst
    return $unmeshed
}

if {[catch {pload MODELING OCAF XDE} cause]} {
    puts "\ninkcap-missing: [string map {\n { }} $cause]"
} elseif {[catch convert_model result]} {
    puts "\ninkcap-failed: [string map {\n { }} $result]"
} else {
    puts "\ninkcap-done: $result"
}
exit
