//! The number that `as` gives each variant, and its name in flags, text and files.

use std::fmt::{Debug, Display};

use clap::ValueEnum;
use inkcap::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

/// Holds each variant to its number, and passes it with its name to `$assert_name`.
macro_rules! variants {
    ($type:ident, $assert_name:ident, $($variant:ident = $number:literal, $name:literal;)*) => {$(
        assert_eq!($type::$variant as usize, $number, $name);
        $assert_name($type::$variant, $name);
    )*};
}

trait Choice: ValueEnum + Copy + PartialEq + Debug {}

impl<T: ValueEnum + Copy + PartialEq + Debug> Choice for T {}

fn assert_flag_value<T: Choice>(variant: T, name: &str) {
    assert_eq!(T::from_str(name, false), Ok(variant));
    assert_eq!(variant.to_possible_value().unwrap().get_name(), name);
}

fn assert_shown_as<T: Choice + Display>(variant: T, name: &str) {
    assert_flag_value(variant, name);
    assert_eq!(variant.to_string(), name);
}

fn assert_written_as<T: Choice + Display + Serialize>(variant: T, name: &str) {
    assert_shown_as(variant, name);
    assert_eq!(json!(variant), name);
}

fn assert_stored_as<T: Choice + Display + Serialize + DeserializeOwned>(variant: T, name: &str) {
    assert_written_as(variant, name);
    assert_eq!(serde_json::from_value::<T>(json!(name)).unwrap(), variant);
}

#[test]
fn the_choices_of_a_style_keep_their_numbers_and_names() {
    variants! {
        Backend, assert_stored_as,
        Opencl = 0, "opencl";
        Shader = 1, "shader";
    }
    variants! {
        Caps, assert_stored_as,
        Adjacency = 0, "adjacency";
        McguireHughes = 1, "mcguire-hughes";
        Ring = 2, "ring";
        Round = 3, "round";
        None = 4, "none";
    }
    variants! {
        Colormap, assert_stored_as,
        Safe = 0, "safe";
        Paper = 1, "paper";
    }
    variants! {
        EdgeShape, assert_stored_as,
        Quad = 0, "quad";
        HalfQuad = 1, "half-quad";
        Line = 2, "line";
    }
    variants! {
        Estimator, assert_stored_as,
        Tensor = 0, "tensor";
        Meyer = 1, "meyer";
        Triangle = 2, "triangle";
        Screen = 3, "screen";
    }
    variants! {
        FitEdges, assert_stored_as,
        Two = 0, "two";
        Three = 1, "three";
    }
    variants! {
        Hidden, assert_stored_as,
        Off = 0, "off";
        Dashed = 1, "dashed";
        Faint = 2, "faint";
        Solid = 3, "solid";
    }
    variants! {
        Layout, assert_stored_as,
        Compact = 0, "compact";
        Slots = 1, "slots";
        Duplicated = 2, "duplicated";
    }
    variants! {
        LightFrame, assert_stored_as,
        Camera = 0, "camera";
        Model = 1, "model";
    }
    variants! {
        LineKind, assert_stored_as,
        Marked = 0, "marked";
        Boundary = 1, "boundary";
        Material = 2, "material";
        Crease = 3, "crease";
        Contour = 4, "contour";
        SmoothContour = 5, "smooth-contour";
        Suggestive = 6, "suggestive";
        SuggestiveHighlight = 7, "suggestive-highlight";
        PrincipalHighlight = 8, "principal-highlight";
        Ridge = 9, "ridge";
        Valley = 10, "valley";
        ApparentRidge = 11, "apparent-ridge";
        Parabolic = 12, "parabolic";
        ZeroMean = 13, "zero-mean";
        Isophote = 14, "isophote";
        Level = 15, "level";
        LightContour = 16, "light-contour";
        FirstDirection = 17, "first-direction";
        SecondDirection = 18, "second-direction";
        Silhouette = 19, "silhouette";
        Intersection = 20, "intersection";
    }
    variants! {
        Shading, assert_stored_as,
        None = 0, "none";
        Lambert = 1, "lambert";
        Hemisphere = 2, "hemisphere";
        Toon = 3, "toon";
        Gooch = 4, "gooch";
        Normals = 5, "normals";
        Curvature = 6, "curvature";
        Mean = 7, "mean";
        Gaussian = 8, "gaussian";
        K1 = 9, "k1";
        K2 = 10, "k2";
        Snow = 11, "snow";
        SnowBackscatter = 12, "snow-backscatter";
        SnowAmbient = 13, "snow-ambient";
        SnowSubsurface = 14, "snow-subsurface";
    }
    variants! {
        WidthFrom, assert_stored_as,
        None = 0, "none";
        Depth = 1, "depth";
        Curvature = 2, "curvature";
    }
}

#[test]
fn the_other_choices_keep_their_numbers_and_names() {
    variants! {
        Interop, assert_written_as,
        Auto = 0, "auto";
        GlSharing = 1, "gl-sharing";
        Mapped = 2, "mapped";
        Copy = 3, "copy";
    }
    variants! {
        SampleType, assert_shown_as,
        U8 = 0, "u8";
        I8 = 1, "i8";
        U16 = 2, "u16";
        I16 = 3, "i16";
        U32 = 4, "u32";
        I32 = 5, "i32";
        U64 = 6, "u64";
        I64 = 7, "i64";
        F32 = 8, "f32";
        F64 = 9, "f64";
    }
    variants! {
        Basis, assert_flag_value,
        Ica = 0, "ica";
        Pca = 1, "pca";
    }
    variants! {
        Blend, assert_flag_value,
        Together = 0, "together";
        Refit = 1, "refit";
        Paper = 2, "paper";
    }
    variants! {
        Form, assert_flag_value,
        Tensor = 0, "tensor";
        Principal = 1, "principal";
    }
}

#[test]
fn enums_without_names_keep_their_numbers() {
    assert_eq!(Drivers::Both as usize, 0);
    assert_eq!(Drivers::OpenCl as usize, 1);
    assert_eq!(Drivers::OpenGl as usize, 2);

    assert_eq!(Profile::Off as usize, 0);
    assert_eq!(Profile::Stages as usize, 1);
    assert_eq!(Profile::Fragments as usize, 2);
}
