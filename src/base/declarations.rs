//! Writes the constants, enums and structs that Rust shares with OpenCL C and GLSL, in the subset
//! that both compile. Kernels and shaders declare none of them by hand.

use clap::ValueEnum;

/// Source text to go in front of kernels or shaders.
#[derive(Default)]
pub(crate) struct Declarations {
    pub text: String,
    /// The name of each struct with its size on the host.
    pub struct_sizes: Vec<(&'static str, usize)>,
}

impl Declarations {
    pub fn constant(&mut self, name: &str, value: impl Literal) {
        self.text += &format!("#define {name} {}\n", value.literal());
    }

    /// A constant for each value of an enum: `CAPS_MCGUIRE_HUGHES` for `Caps::McguireHughes`.
    pub fn variants<Enum: ValueEnum>(&mut self, prefix: &str) {
        for (number, variant) in Enum::value_variants().iter().enumerate() {
            if let Some(word) = variant.to_possible_value() {
                let name = word.get_name().replace('-', "_").to_uppercase();
                self.constant(&format!("{prefix}_{name}"), number);
            }
        }
    }

    pub fn structure<Struct: SharedStruct>(&mut self) {
        self.text += &format!("STRUCT({}) {{\n", Struct::NAME);
        for field in Struct::fields() {
            self.text += &format!("    {field};\n");
        }
        self.text += "};\n";
        self.struct_sizes.push((Struct::NAME, size_of::<Struct>()));
    }
}

/// Declares Rust constants under their own names.
macro_rules! constants {
    ($declarations:expr, $($name:ident),+ $(,)?) => {
        $($declarations.constant(stringify!($name), $name);)+
    };
}
pub(crate) use constants;

pub(crate) trait Literal {
    fn literal(self) -> String;
}

impl Literal for u32 {
    fn literal(self) -> String {
        format!("{self}u")
    }
}

impl Literal for usize {
    fn literal(self) -> String {
        format!("{self}u")
    }
}

impl Literal for f32 {
    fn literal(self) -> String {
        format!("{self:?}f")
    }
}

/// A type that a field of a shared struct may have.
pub(crate) trait FieldType {
    fn declaration(name: &str) -> String;
}

macro_rules! field_types {
    ($($rust:ty => $pattern:literal,)*) => {$(
        impl FieldType for $rust {
            fn declaration(name: &str) -> String {
                format!($pattern, name)
            }
        }
    )*};
}

// Vectors are aligned to their size on a device, so structs list them first. There is no vector of
// three, which would take the room of four.
field_types! {
    f32 => "float {}",
    u32 => "uint {}",
    u64 => "ulong {}",
    [f32; 2] => "vec2 {}",
    [f32; 3] => "float {}[3]",
    [f32; 4] => "vec4 {}",
    [u32; 2] => "uint {}[2]",
    [u32; 4] => "uvec4 {}",
    [u32; 12] => "uint {}[12]",
    [[f32; 4]; 2] => "vec4 {}[2]",
    [[f32; 4]; 3] => "vec4 {}[3]",
    [[f32; 4]; 8] => "vec4 {}[8]",
    [[f32; 3]; 2] => "float {}[6]",
    [[f32; 3]; 4] => "float {}[12]",
}

impl<Struct: SharedStruct> FieldType for [Struct; 2] {
    fn declaration(name: &str) -> String {
        format!("{} {name}[2]", Struct::NAME)
    }
}

pub(crate) trait SharedStruct: bytemuck::Pod {
    /// Its name in kernels and shaders.
    const NAME: &'static str;

    fn fields() -> Vec<String>;
}

/// Defines a struct that has the same layout on the device, where it may have another name.
macro_rules! shared_struct {
    (
        $(#[$about:meta])*
        $visibility:vis struct $name:ident $(as $device_name:ident)? {
            $($(#[$meaning:meta])* $field_visibility:vis $field:ident: $kind:ty,)*
        }
    ) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(C)]
        $visibility struct $name {
            $($(#[$meaning])* $field_visibility $field: $kind,)*
        }

        impl $crate::base::declarations::SharedStruct for $name {
            const NAME: &'static str = [$(stringify!($device_name),)? stringify!($name)][0];

            fn fields() -> Vec<String> {
                use $crate::base::declarations::FieldType;
                vec![$(<$kind>::declaration(stringify!($field))),*]
            }
        }
    };
}
pub(crate) use shared_struct;
