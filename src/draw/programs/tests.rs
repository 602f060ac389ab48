//! Gives the shaders to glslang, the reference compiler. It is stricter than Mesa's, and some
//! drivers are built on it.

use std::collections::BTreeSet;
use std::process::Command;

use clap::ValueEnum;
use rayon::prelude::*;

use super::{Shader, Variant, prelude};
use crate::settings::Shading;

/// Pairs of switches, of which the first is never on without the second.
const IMPLIED: [[&str; 2]; 2] = [["DEFERRED", "SHADED"], ["CUT", "SHADED"]];

/// Switches that only swap one function for another. Each would double the combinations, so they
/// are on only when all are.
const SEPARATE: [&str; 2] = ["COLORED", "SHADOWED"];

/// Each stage's extension, by which glslang knows it, and its source without the prelude.
fn stage_sources(shader: Shader) -> Vec<(&'static str, String)> {
    let stages = shader.stages();
    let mut sources = vec![("vert", stages.vertex.concat())];
    if let Some(geometry) = stages.geometry {
        sources.push(("geom", geometry.concat()));
    }
    sources.push(("frag", stages.fragment.concat()));
    sources
}

/// The names that the source's `#if` and `#elif` lines test.
fn switches(source: &str) -> BTreeSet<&str> {
    let is_directive = |line: &&str| line.starts_with("#if ") || line.starts_with("#elif ");
    let is_separator = |letter: char| !letter.is_ascii_alphanumeric() && letter != '_';
    source
        .lines()
        .filter(is_directive)
        .flat_map(|line| line.split(is_separator))
        .filter(|word| word.starts_with(|letter: char| letter.is_ascii_uppercase()))
        .collect()
}

/// Every combination of the shader's switches, each 0 or 1. A shading only names the function that
/// is called, so each is tried once, with every switch on.
fn variants(shader: Shader) -> Vec<Variant> {
    let source: String = stage_sources(shader)
        .into_iter()
        .map(|(_, source)| source)
        .collect();
    let switches = switches(&source);
    let combination = |bits: u32| {
        let mut variant = Variant::default();
        for (index, name) in switches.iter().enumerate() {
            variant = variant.with(name, bits >> index & 1);
        }
        variant
    };
    let mut variants = Vec::new();
    for bits in 0..1 << switches.len() {
        let variant = combination(bits);
        let is_on = |name: &str| variant.0.contains(&Variant::default().with(name, true).0);
        if SEPARATE.into_iter().any(is_on) && !switches.iter().all(|name| is_on(name)) {
            continue;
        }
        if IMPLIED
            .iter()
            .all(|[first, second]| !is_on(first) || is_on(second))
        {
            variants.push(variant.with_shading(Shading::Lambert));
        }
    }
    if source.contains("SHADING") {
        for &shading in Shading::value_variants() {
            variants.push(combination(u32::MAX).with_shading(shading));
        }
    }
    variants
}

/// What glslang says, if the stages do not compile and link.
fn complaint(sources: &[(&str, String)], variant: &Variant) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let mut glslang = Command::new("glslangValidator");
    glslang.arg("-l");
    for (extension, source) in sources {
        let path = folder.path().join(format!("shader.{extension}"));
        std::fs::write(&path, prelude(variant) + source).unwrap();
        glslang.arg(path);
    }
    let output = glslang.output().expect("glslangValidator is not installed");
    if output.status.success() {
        return None;
    }
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[test]
fn glslang_compiles_and_links_every_variant() {
    for &shader in Shader::value_variants() {
        let sources = stage_sources(shader);
        let faults: Vec<String> = variants(shader)
            .par_iter()
            .filter_map(|variant| Some(format!("{}{}", variant.0, complaint(&sources, variant)?)))
            .collect();
        assert!(faults.is_empty(), "{shader:?}:\n{}", faults.join("\n"));
    }
}

#[test]
fn the_switches_of_a_shader_are_found_in_its_source() {
    let source = "#if PASS == 0\n#elif SHADED && !K1\n#else\nconst int OTHER = 1;\n";
    assert_eq!(switches(source), BTreeSet::from(["K1", "PASS", "SHADED"]));
}

#[test]
fn glslang_refuses_what_mesa_lets_pass_and_stages_that_disagree() {
    let program = |vertex: &str, fragment: &str| {
        let sources = [("vert", vertex.to_owned()), ("frag", fragment.to_owned())];
        complaint(&sources, &Variant::default())
    };
    let vertex = "out float value; void main() { value = 1.0; }\n";
    let fragment = "in float value; out float color; void main() { color = value; }\n";
    assert_eq!(program(vertex, fragment), None);

    let member_named_length = "struct S { float length; }; float f(S s) { return s.length; }\n";
    assert!(program(vertex, &format!("{member_named_length}{fragment}")).is_some());
    assert!(program(vertex, &fragment.replace("float", "vec2")).is_some());
}
