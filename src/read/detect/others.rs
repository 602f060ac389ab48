//! Files that are not read, and what to tell their owner.

use crate::model::fault::Fault;
use crate::model::printable::quote;
use crate::read::gzip;

const AS_MESH: &str = "export it as glTF, OBJ, STL or PLY";
const AS_STEP: &str = "export it as STEP";
const AS_VOLUME: &str = "convert it to NRRD or NIfTI-1, with 3D Slicer for one";
const AS_GRID: &str = "convert a height field with `gdal_translate -of AAIGrid`";
const AS_GREY_PNG: &str = "a height field must be a grey PNG";
const AS_SURFACE: &str = "make a surface of its points first, in MeshLab for one";
const UNPACKED: &str = "unpack it first";

/// The first bytes of files that stand in for a model.
const STAND_INS: &[(&[u8], &str)] = &[
    (
        b"version https://git-lfs",
        "is a Git LFS pointer, not the mesh; fetch the mesh with `git lfs pull`",
    ),
    (
        b"/annex/objects/",
        "is a git-annex pointer, not the mesh; fetch the mesh with `git annex get`",
    ),
    (
        b"\x00\x05\x16\x07",
        "is macOS metadata, not the mesh; use the file whose name lacks the `._`",
    ),
];

/// How a format is known.
enum Sign {
    Start(&'static [u8]),
    At(usize, &'static [u8]),
    /// At the start of a line, after any spaces.
    Line(&'static str),
    /// The root element of XML.
    Root(&'static str),
    /// Counts only where the content is in no other format.
    Extension(&'static str),
}

use Sign::{At, Extension, Line, Root, Start};

/// What a file is, what to do with it, and how it is known.
#[rustfmt::skip]
const FORMATS: &[(&str, &str, &[Sign])] = &[
    ("a 7-Zip archive", UNPACKED, &[Start(b"7z\xbc\xaf")]),
    ("a RAR archive", UNPACKED, &[Start(b"Rar!")]),
    ("a tar archive", UNPACKED, &[At(257, b"ustar\0"), At(257, b"ustar  \0")]),
    ("packed with xz", UNPACKED, &[Start(b"\xfd7zXZ")]),
    ("packed with bzip2", UNPACKED, &[Start(b"BZh")]),
    ("packed with Zstandard (as Blender files are too)", UNPACKED, &[Start(b"\x28\xb5\x2f\xfd")]),
    ("packed with gzip twice", UNPACKED, &[Start(gzip::MAGIC)]),

    ("an IFC file", AS_MESH, &[Line("FILE_SCHEMA(('IFC"), Line("FILE_SCHEMA (('IFC")]),
    ("a Blender file", AS_MESH, &[Start(b"BLENDER")]),
    ("a bare Draco file", AS_MESH, &[Start(b"DRACO")]),
    ("a USD file", AS_MESH, &[Start(b"#usda"), Start(b"PXR-USDC")]),
    ("an Alembic file", AS_MESH, &[Start(b"Ogawa")]),
    ("a VRML file", AS_MESH, &[Start(b"#VRML")]),
    ("an X3D file", AS_MESH, &[Start(b"#X3D"), Root("X3D")]),
    ("an Open Inventor file", AS_MESH, &[Start(b"#Inventor")]),
    ("an AMF file", AS_MESH, &[Root("amf")]),
    ("a VTK file", AS_MESH, &[Start(b"# vtk DataFile"), Root("VTKFile")]),
    ("a GIFTI file", AS_MESH, &[Root("GIFTI")]),
    ("a Gmsh file", AS_MESH, &[Start(b"$MeshFormat"), Extension("msh")]),
    ("a Medit file", AS_MESH, &[Line("MeshVersionFormatted")]),
    ("a TetGen file", AS_MESH, &[Extension("node"), Extension("ele"), Extension("smesh"), Extension("poly")]),
    ("an Abaqus file", AS_MESH, &[Extension("inp")]),
    ("a Nastran file", AS_MESH, &[Extension("bdf"), Extension("nas")]),
    ("a 3D Studio file", AS_MESH, &[Start(b"*3DSMAX_ASCIIEXPORT"), Extension("3ds"), Extension("max")]),
    ("a Maya file", AS_MESH, &[Start(b"//Maya ASCII"), Extension("mb")]),
    ("a LightWave file", AS_MESH, &[Extension("lwo"), Extension("lws")]),
    ("a DirectX file", AS_MESH, &[Start(b"xof 0")]),
    ("an AC3D file", AS_MESH, &[Start(b"AC3D")]),
    ("a Quake or Doom model", AS_MESH, &[Start(b"IDP2"), Start(b"IDP3"), Start(b"MD5Version")]),
    ("a Valve SMD file", AS_MESH, &[Extension("smd")]),
    ("a SketchUp file", AS_MESH, &[Extension("skp")]),
    ("an OpenSCAD program", AS_MESH, &[Extension("scad")]),
    ("a material library", "name the OBJ file that uses it", &[Extension("mtl")]),

    ("an AutoCAD drawing", AS_STEP, &[Start(b"AC10"), Start(b"AutoCAD Binary DXF"), Line("$ACADVER"), Extension("dxf")]),
    ("a Rhino file", AS_STEP, &[Start(b"3D Geometry File Format")]),
    ("a Parasolid file", AS_STEP, &[Start(b"**ABCDEFGHIJ"), Extension("x_b")]),
    ("an ACIS file", AS_STEP, &[Extension("sat"), Extension("sab")]),
    ("an OpenCASCADE shape", AS_STEP, &[Line("CASCADE Topology V")]),
    ("a SolidWorks file", AS_STEP, &[Extension("sldprt"), Extension("sldasm")]),
    ("an Autodesk Inventor file", AS_STEP, &[Extension("ipt"), Extension("iam")]),
    ("a CATIA file", AS_STEP, &[Extension("catpart"), Extension("catproduct")]),
    ("a JT file", AS_STEP, &[Extension("jt")]),

    ("a MetaImage file", AS_VOLUME, &[Line("ElementDataFile"), Extension("mha"), Extension("mhd")]),
    ("a DICOM file", AS_VOLUME, &[At(128, b"DICM"), Extension("dcm")]),
    ("a NIfTI-2 file", AS_VOLUME, &[At(4, b"n+2\0"), At(4, b"ni2\0")]),
    ("an Analyze or ENVI header", AS_VOLUME, &[Extension("hdr")]),
    ("an MRC map", AS_VOLUME, &[At(208, b"MAP D"), At(208, b"MAP \x11"), Extension("mrc")]),
    ("a FreeSurfer volume", AS_VOLUME, &[Extension("mgh"), Extension("mgz")]),
    ("an Amira file", AS_VOLUME, &[Start(b"# AmiraMesh"), Start(b"# Avizo")]),
    ("an OpenVDB file", AS_VOLUME, &[Start(b" BDV")]),
    ("a Gaussian cube file", AS_VOLUME, &[Extension("cube"), Extension("cub")]),
    ("a NumPy array", "save its bare samples with `tofile`, and give --dims", &[Start(b"\x93NUMPY")]),

    ("a TIFF picture", AS_GRID, &[Start(b"II*\0"), Start(b"MM\0*"), Start(b"II+\0")]),
    ("a Surfer grid", AS_GRID, &[Start(b"DSAA"), Start(b"DSBB"), Start(b"DSRB")]),
    ("a netCDF or HDF5 file", AS_GRID, &[Start(b"CDF\x01"), Start(b"CDF\x02"), Start(b"\x89HDF")]),
    ("an SRTM tile", AS_GRID, &[Extension("hgt")]),
    ("a JPEG picture", AS_GREY_PNG, &[Start(b"\xff\xd8\xff")]),
    ("a GIF picture", AS_GREY_PNG, &[Start(b"GIF8")]),
    ("a Netpbm picture", AS_GREY_PNG, &[Extension("pgm"), Extension("ppm"), Extension("pbm")]),
    ("an SVG drawing", "name a 3D model", &[Root("svg")]),
    ("a PDF document", "name a 3D model", &[Start(b"%PDF")]),

    ("a PCD point cloud", AS_SURFACE, &[Start(b"# .PCD"), Extension("pcd")]),
    ("a LAS point cloud", AS_SURFACE, &[Start(b"LASF")]),
    ("an E57 point cloud", AS_SURFACE, &[Start(b"ASTM-E57")]),
    ("a PTX point cloud", AS_SURFACE, &[Extension("ptx")]),
];

fn find(is_shown: impl Fn(&Sign) -> bool) -> Option<Fault> {
    let (what, advice, _) = FORMATS
        .iter()
        .find(|(_, _, signs)| signs.iter().any(&is_shown))?;
    Some(Fault::new(format!(
        "is {what}, which inkcap does not read; {advice}"
    )))
}

pub(super) fn by_bytes(start: &[u8]) -> Option<Fault> {
    if let Some((_, cause)) = STAND_INS.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Some(Fault::new(*cause));
    }
    find(|sign| match *sign {
        Start(magic) => start.starts_with(magic),
        At(offset, magic) => start.get(offset..).is_some_and(|at| at.starts_with(magic)),
        _ => false,
    })
}

pub(super) fn by_lines(text: &str) -> Option<Fault> {
    find(|sign| match *sign {
        Line(word) => text.lines().any(|line| line.trim_start().starts_with(word)),
        _ => false,
    })
}

pub(super) fn by_extension(extension: &str) -> Option<Fault> {
    find(|sign| matches!(*sign, Extension(known) if known == extension))
}

/// `root` is the name of the first element.
pub(super) fn by_root(root: &str) -> Fault {
    const HTML_TAGS: [&str; 6] = ["html", "head", "body", "meta", "script", "title"];
    if HTML_TAGS.iter().any(|tag| tag.eq_ignore_ascii_case(root)) {
        return Fault::new(
            "is a web page, not a mesh; download the file itself, not the page that shows it",
        );
    }
    match find(|sign| matches!(*sign, Root(known) if known == root)) {
        Some(fault) => fault,
        None => Fault::new(format!(
            "is XML with the root {}, which inkcap does not read; {AS_MESH}",
            quote(root)
        )),
    }
}
