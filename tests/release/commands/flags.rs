//! Every command takes each of its flags, with each of that flag's values.

use crate::support::Shell;

/// A flag, and its values with spaces between. A switch has none. Where a flag takes a number or a
/// name, the values are the ways to write one.
type Flag = (&'static str, &'static str);

pub const KINDS: &str = "marked boundary material crease contour smooth-contour suggestive \
    suggestive-highlight principal-highlight ridge valley apparent-ridge parabolic zero-mean \
    isophote level light-contour first-direction second-direction silhouette intersection";
pub const SHADINGS: &str = "none lambert hemisphere toon gooch normals curvature mean gaussian \
    k1 k2 snow snow-backscatter snow-ambient snow-subsurface";
pub const VIEWS: &str = "front back left right top bottom iso";
pub const PRESETS: &str = "technical sketch blueprint chalk";
const SWITCH: &str = "on off true false yes no";

const OUTPUT: &[Flag] = &[("-o", "file"), ("--output", "file")];

const MODEL: &[Flag] = &[
    ("--subdivide", "2"),
    ("--clip", "Run 0"),
    ("--time", "0.5 -1"),
    ("--learned", "file"),
    ("--iso", "0.5 -1e3"),
    ("--normal-map", "file"),
    ("--dims", "4x5x6 4,5,6"),
    ("--sample-type", "u8 i8 u16 i16 u32 i32 u64 i64 f32 f64"),
    ("--big-endian", ""),
    ("--spacing", "1,1,2.5"),
    ("--cell-size", "0.5"),
    ("--exaggeration", "2 -1"),
];

const CAMERA: &[Flag] = &[
    ("--eye", "-1,2,3.5"),
    ("--target", "-1,2,3.5"),
    ("--up", "-1,0,0"),
    ("--view", VIEWS),
    ("--camera", "main"),
    ("--fov", "45.5"),
    ("--ortho", ""),
    ("--size", "64x48 64X48 64×48"),
];

const PAGE: &[Flag] = &[
    ("--page", "a0 a1 a2 a3 a4 a5 a6 A4 letter legal tabloid"),
    ("--page", "200x150 200x150mm 8x10in 20cmx8in"),
    ("--landscape", ""),
    ("--margin", "0 15 15mm 0.5in"),
    ("--scale", "1:2 2.5"),
    ("--unit", "mm cm m in ft"),
    ("--views", VIEWS),
    ("--views", "front,top"),
];

const SEQUENCE: &[Flag] = &[
    ("--frames", "0..47 0..=47 5"),
    ("--fps", "29.97"),
    ("--turntable", "48"),
    ("--skip-existing", ""),
];

const STYLE: &[Flag] = &[
    ("--style", PRESETS),
    ("--style", "own.toml"),
    ("--lines", KINDS),
    ("--lines", "none contour,crease"),
    ("--width", "1.5"),
    ("--depth-scale", SWITCH),
    ("--crease-angle", "30.5"),
    ("--despeckle", SWITCH),
    ("--smooth", "3"),
    ("--levels", "4"),
    ("--hidden", "off dashed faint solid"),
    ("--pen", "ridge,color=#777,width=0.8,threshold=2"),
    ("--pen", "ridge,colour=red"),
    ("--caps", "adjacency mcguire-hughes ring round none"),
    ("--edge-shape", "quad half-quad line"),
    ("--layout", "compact slots duplicated"),
    ("--backend", "opencl shader"),
    ("--tint-caps", ""),
    ("--tint-caps=on", ""),
    ("--tint-caps=off", ""),
    ("--taper", "20.5"),
    ("--width-from", "none depth curvature"),
    ("--dashes", "9,4.5"),
    ("--texture", "pencil brush own.png"),
    ("--tolerance", "0.5"),
    ("--ink", "navy #123 #102030"),
    ("--background", "ivory"),
    ("--transparent", ""),
    ("--transparent=on", ""),
    ("--transparent=off", ""),
    ("--surface", "silver"),
    ("--shading", SHADINGS),
    ("--occlusion", "0.1"),
    ("--light", "-35,35.5"),
    ("--light-frame", "camera model"),
    ("--estimator", "tensor meyer triangle screen"),
    ("--fit-edges", "two three 2 3"),
    ("--screen-lod", SWITCH),
    ("--range", "2.5"),
    ("--colormap", "safe paper"),
    ("--legend", SWITCH),
    ("--snow-backscatter", "0.5,0.9,0.3"),
    ("--snow-ambient", "0.5,2"),
    ("--snow-subsurface", "0.2,0.02,10"),
];

const DEVICE: &[Flag] = &[
    ("--interop", "auto gl-sharing mapped copy"),
    ("--device", "0"),
    ("--lanes", "1 4 8 16"),
];

const JSON: &[Flag] = &[("--json", "")];

const CREASE_ANGLE: &[Flag] = &[("--crease-angle", "30.5")];

const LINES: &[Flag] = &[("--chains", ""), ("--visible", "")];

const CURVATURE: &[Flag] = &[
    ("--against", "meyer values.txt"),
    ("--quantity", "mean gaussian k1 k2"),
];

const BENCH: &[Flag] = &[
    ("--csv", ""),
    ("--markdown", ""),
    ("--chart", "file"),
    ("--frames", "3"),
];

const LEARN: &[Flag] = &[
    ("--subdivide", "2"),
    ("--smooth", "3"),
    ("--clip", "Walk,1"),
    ("--frames", "50"),
    ("--variance", "99.9"),
    ("--basis", "ica pca"),
    ("--form", "tensor principal"),
    ("--blend", "together refit paper"),
    ("--seed", "7"),
];

const COMMANDS: [(&str, &[&[Flag]]); 12] = [
    (
        "render",
        &[OUTPUT, MODEL, CAMERA, PAGE, SEQUENCE, STYLE, DEVICE],
    ),
    ("view", &[MODEL, CAMERA, STYLE, DEVICE]),
    ("lines", &[OUTPUT, LINES, MODEL, CAMERA, STYLE, DEVICE]),
    (
        "curvature",
        &[OUTPUT, CURVATURE, JSON, MODEL, CAMERA, STYLE, DEVICE],
    ),
    ("mesh", &[OUTPUT, MODEL, CREASE_ANGLE, DEVICE]),
    ("info", &[JSON, MODEL, CREASE_ANGLE, DEVICE]),
    ("compare", &[OUTPUT, MODEL, CAMERA, STYLE, DEVICE]),
    ("bench", &[BENCH, JSON, MODEL, CAMERA, STYLE, DEVICE]),
    ("learn", &[OUTPUT, LEARN, CREASE_ANGLE, JSON, DEVICE]),
    ("devices", &[JSON, &[("--check", "")], DEVICE]),
    ("completions", &[]),
    ("man", &[]),
];

/// Flags are read from left to right, so those before `--help` are parsed but not acted on. That is
/// quick enough for every pair of command and value. The other tests act on each flag.
#[test]
fn every_command_parses_each_of_its_flags_and_values() {
    let shell = Shell::new();
    for (command, groups) in COMMANDS {
        let mut line = String::from(command);
        for (flag, values) in groups.concat() {
            for value in values.split(' ') {
                line += &format!(" {flag} {value}");
            }
        }
        shell.run(&format!("{line} --help"));
    }
    // Otherwise the lines above would prove nothing.
    shell.refuses("render --no-such-flag --help", 2, "--no-such-flag");
    shell.refuses("render --caps no-such --caps ring --help", 2, "no-such");
}

#[test]
fn a_later_flag_overrides_an_earlier_one() {
    let info = Shell::new().json("info shape:cube --subdivide 2 --subdivide 1 --json");
    assert_eq!(info["triangles"], 48);
}

#[test]
fn every_command_has_help() {
    let shell = Shell::new();
    let overviews = ["-h", "--help", "help"].map(|line| shell.stdout(line));
    for (command, _) in COMMANDS {
        for overview in &overviews {
            assert!(overview.contains(&format!("\n  {command} ")), "{command}");
        }
        for line in [
            format!("{command} -h"),
            format!("{command} --help"),
            format!("help {command}"),
        ] {
            assert!(shell.stdout(&line).contains("Usage: "), "{line}");
        }
    }
}

#[test]
fn the_version_is_printed() {
    for flag in ["-V", "--version"] {
        let text = Shell::new().stdout(flag);
        let version = text.trim().strip_prefix("inkcap ").unwrap();
        assert_eq!(version.split('.').count(), 3, "{version}");
    }
}

#[test]
fn completions_and_the_manual_are_printed() {
    let shell = Shell::new();
    for (name, words) in [
        ("bash", "complete -F"),
        ("elvish", "edit:completion:arg-completer"),
        ("fish", "complete -c inkcap"),
        ("powershell", "Register-ArgumentCompleter"),
        ("zsh", "#compdef inkcap"),
    ] {
        let script = shell.stdout(&format!("completions {name}"));
        assert!(script.contains(words), "{name}");
        assert!(script.contains("crease-angle"), "{name}");
    }
    assert!(shell.stdout("man").contains(".TH inkcap 1"));
}
