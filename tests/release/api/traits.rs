//! Every public type, with every trait that it implements.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use clap::{Args, FromArgMatches, ValueEnum};
use inkcap::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The traits that the compiler gives a type, and that a new private field can take away.
trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}

/// Compiles if the type meets the bounds.
macro_rules! implements {
    ($type:ty: $($bounds:tt)*) => {
        const _: fn() = {
            fn meets_bounds<T: $($bounds)*>() {}
            meets_bounds::<$type>
        };
    };
}

implements!(Animation: AutoTraits + Clone + Debug + From<Mesh>);
implements!(Assessment: AutoTraits + Clone + Debug + Serialize);
implements! {
    Backend:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}
implements!(Basis: AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum);
implements!(Blend: AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum);
implements!(Camera: AutoTraits + Clone + Copy + Debug + PartialEq);
implements! {
    Caps:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}
implements!(Chain: AutoTraits + Clone + Debug + PartialEq);
implements!(ChainPoint: AutoTraits + Clone + Copy + Debug + PartialEq);
implements!(Clip: AutoTraits + Clone + Debug);
implements! {
    Color:
    AutoTraits + Clone + Copy + Debug + PartialEq + Eq + Serialize + DeserializeOwned
    + FromStr<Err = String> + Display + TryFrom<String, Error = String>
}
implements! {
    Colormap:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}
implements!(ComputeDevice: AutoTraits + Clone + Debug + Serialize);
implements!(DeviceOptions: AutoTraits + Clone + Debug + Default + FromArgMatches + Args);
implements!(DeviceReport: AutoTraits + Clone + Debug + Default + Serialize);
implements!(Drawing: AutoTraits + Clone + Debug + Default + PartialEq);
implements!(Drivers: AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq);
implements! {
    EdgeShape:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}
implements!(Error: Send + Sync + Unpin + Debug + std::error::Error + Display);
implements! {
    Estimator:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}
implements!(FileCamera: AutoTraits + Clone + Debug + PartialEq);
implements!(FileLens: AutoTraits + Clone + Copy + Debug + PartialEq);
implements! {
    FitEdges:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}
implements!(Form: AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum);
implements!(Frame: AutoTraits + Clone + Debug + Default);
implements! {
    Hidden:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}
implements! {
    Interop:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize + Display
}
implements! {
    Layout:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}
implements!(LearnOptions: AutoTraits + Clone + Debug + FromArgMatches + Args + Default);
implements!(LearnReport: AutoTraits + Clone + Debug + Serialize);
implements!(Learned: AutoTraits + Clone + Debug);
implements!(Legend: AutoTraits + Clone + Debug + PartialEq);
implements! {
    LightFrame:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}
implements! {
    LineKind:
    AutoTraits + Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + ValueEnum
    + Serialize + DeserializeOwned + Display + FromStr<Err = String>
    + TryFrom<String, Error = String>
}
implements! {
    Lines:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + Serialize + DeserializeOwned
    + FromIterator<LineKind> + From<Vec<LineKind>> + FromStr<Err = String> + Display
}
implements!(LoadOptions: AutoTraits + Clone + Debug + PartialEq + Default);
implements!(Mesh: AutoTraits + Clone + Debug);
implements!(MeshInfo: AutoTraits + Clone + Debug + PartialEq + Serialize + Display);
implements!(Misclassified: AutoTraits + Clone + Copy + Debug + Serialize);
implements!(NativeContext: Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(NormalMaps: AutoTraits + Default);
implements! {
    Pen:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Serialize + DeserializeOwned
}
implements!(Picture: AutoTraits + Clone + Debug + PartialEq + Eq);
implements!(Profile: AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq);
implements!(RawLayout: AutoTraits + Clone + Copy + Debug + PartialEq);
implements!(Renderer: Unpin);
implements! {
    Repairs:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + Serialize + Display
}
implements!(SampleType: AutoTraits + Clone + Copy + Debug + PartialEq + Eq + ValueEnum + Display);
implements!(Segment: AutoTraits + Clone + Copy + Debug + PartialEq + Serialize);
implements! {
    Shading:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}
implements! {
    Style:
    AutoTraits + Clone + Debug + PartialEq + Serialize + DeserializeOwned + FromArgMatches + Args
    + Default
}
implements!(VertexCurvature: AutoTraits + Clone + Copy + Debug + PartialEq);
implements!(Viewport: AutoTraits + Clone + Copy + Debug + PartialEq + Eq + From<[u32; 2]>);
implements!(Volume: AutoTraits + Clone + Debug);
implements! {
    WidthFrom:
    AutoTraits + Clone + Copy + Debug + Default + PartialEq + Eq + ValueEnum + Serialize
    + DeserializeOwned + Display
}

implements!(String: From<Color>);
implements!(Vec<LineKind>: From<Lines>);
