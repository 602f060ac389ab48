//! Level surfaces, and the files that volumes come in.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::io::Write;

use crate::support::*;

fn sampled(sizes: [usize; 3], spacing: [f64; 3], field: impl Fn(DVec3) -> f64) -> Vec<f32> {
    let place = |at: usize| {
        DVec3::new(
            (at % sizes[0]) as f64,
            (at / sizes[0] % sizes[1]) as f64,
            (at / sizes[0] / sizes[1]) as f64,
        )
    };
    (0..sizes.iter().product())
        .map(|at| field(place(at) * DVec3::from(spacing)) as f32)
        .collect()
}

impl Bench {
    fn extract(&mut self, volume: Volume, level: f64) -> Mesh {
        self.set_volume(volume.into());
        self.set_level(level);
        self.posed_mesh().unwrap()
    }
}

fn corners(mesh: &Mesh) -> impl Iterator<Item = [DVec3; 3]> {
    mesh.triangles()
        .iter()
        .map(|face| face.map(|vertex| mesh.positions()[vertex as usize].into()))
}

fn enclosed(mesh: &Mesh) -> f64 {
    corners(mesh).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

#[test]
fn random_volumes_give_watertight_manifolds_even_where_samples_equal_the_level() {
    let (mut bench, random) = (Bench::new("shape:cube"), random(6));
    for (sizes, whole) in [
        ([33, 9, 8], false),
        ([70, 6, 7], true),
        ([32, 5, 5], true),
        ([2, 12, 12], false),
    ] {
        let samples = sampled(sizes, [1.0; 3], |_| {
            if whole {
                (1.5 * random()).round()
            } else {
                random()
            }
        });
        let mesh = bench.extract(Volume::from_samples(sizes, [1.0; 3], samples).unwrap(), 0.0);
        let info = mesh.info();
        assert_eq!(
            (info.junction_edges, info.pinched_vertices, info.repairs),
            (0, 0, Repairs::default()),
            "{sizes:?}"
        );
        let mut sides: HashMap<_, u32> = HashMap::new();
        mesh.triangles()
            .iter()
            .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
            .for_each(|side| *sides.entry(side).or_default() += 1);
        let on_border = |vertex: u32| {
            (0..3).any(|axis| {
                [0, sizes[axis] - 1]
                    .iter()
                    .any(|&end| (mesh.positions()[vertex as usize][axis] - end as f64).abs() < 1e-4)
            })
        };
        assert!(sides.iter().all(|(&(a, b), &count)| count == 1
            && (sides.contains_key(&(b, a)) || (on_border(a) && on_border(b)))));

        // The edges and rings that the device built, against the host's for the same surface.
        let (flags, eye) = (
            ["--lines boundary", "--lines contour", "--lines crease"],
            [-9.0, 17.0, 31.0],
        );
        let measure = |bench: &mut Bench| {
            let gaussian = bench
                .curvature(&style("--smooth 0 --crease-angle 180 --estimator meyer"))
                .unwrap();
            let inner = gaussian
                .iter()
                .zip(0..)
                .filter(|(_, vertex)| !on_border(*vertex));
            (
                flags.map(|flags| length(&bench.lines(eye, flags))),
                inner.map(|(at, _)| at.gaussian).collect::<Vec<_>>(),
            )
        };
        let device = measure(&mut bench);
        bench.set(mesh.clone());
        let host = measure(&mut bench);
        assert!(
            DVec3::from(device.0).abs_diff_eq(host.0.into(), 0.003 * host.0[1]),
            "{:?} {:?}",
            device.0,
            host.0
        );
        assert!(
            sizes[0] == 2
                || quantile(
                    device
                        .1
                        .iter()
                        .zip(&host.1)
                        .map(|(a, b)| (a - b) / (1.0 + b.abs())),
                    0.95
                ) < 0.01
        );
    }
}

#[test]
fn a_spheres_area_and_curvature_converge_with_unequal_voxels_and_either_sign() {
    let mut bench = Bench::new("shape:cube");
    for sign in [1.0, -1.0] {
        let errors = [20, 40, 80].map(|count| {
            let (sizes, step) = ([count, count / 2, count], 3.0 / count as f64);
            let spacing = [step, 2.0 * step, step];
            let samples = sampled(sizes, spacing, |at| {
                sign * (at.distance(DVec3::splat(1.37)) - 1.0)
            });
            let mesh = bench.extract(Volume::from_samples(sizes, spacing, samples).unwrap(), 0.0);
            assert!(mesh.info().boundary_edges == 0 && enclosed(&mesh) > 4.0);
            let area: f64 = corners(&mesh)
                .map(|[a, b, c]| 0.5 * (b - a).cross(c - a).length())
                .sum();
            [
                (area / (4.0 * PI) - 1.0).abs(),
                quantile(
                    bench
                        .curvature(&style("--smooth 0"))
                        .unwrap()
                        .iter()
                        .map(|at| at.mean - 1.0),
                    0.9,
                ),
            ]
        });
        assert!(
            errors
                .windows(2)
                .all(|pair| pair[1][0] < 0.35 * pair[0][0] && pair[1][1] < 0.65 * pair[0][1]),
            "{errors:?}"
        );
        assert!(errors[2][0] < 0.002 && errors[2][1] < 0.01, "{errors:?}");
    }
}

const SIZES: [usize; 3] = [20, 16, 12];

fn ball() -> Vec<i16> {
    sampled(SIZES, [1.0; 3], |at| {
        (1000.0 - 200.0 * at.distance(DVec3::new(8.0, 7.5, 5.5))).max(0.0)
    })
    .iter()
    .map(|&value| value as i16)
    .collect()
}

fn header(fields: &str) -> Vec<u8> {
    format!("NRRD0004\n# a comment\ntype: short\ndimension: 3\nsizes: 20 16 12\nnote:=one: two\n{fields}\n\n")
        .into_bytes()
}

fn little() -> Vec<u8> {
    ball()
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

pub fn write_ball(shell: &Shell, name: &str) {
    shell.write(
        name,
        [header("endian: little\nencoding: raw"), little()].concat(),
    );
}

#[test]
fn every_form_of_a_volume_gives_the_same_surface() {
    let shell = Shell::new();
    let big: Vec<u8> = ball()
        .iter()
        .flat_map(|value| value.to_be_bytes())
        .collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&big).unwrap();
    write_ball(&shell, "plain.nrrd");
    write_ball(&shell, "misnamed.dat");
    shell.write(
        "gzip.nrrd",
        [
            header("endian: big\nencoding: gzip"),
            gzip.finish().unwrap(),
        ]
        .concat(),
    );
    shell.write(
        "text.nrrd",
        [
            header("encoding: ASCII"),
            ball()
                .iter()
                .flat_map(|value| format!("{value} ").into_bytes())
                .collect(),
        ]
        .concat(),
    );
    shell.write("little.raw", little());
    shell.write("big.raw", &big);
    shell.write("skipped.raw", [b"a line\nxyz", &big[..]].concat());
    shell.write(
        "lines.nhdr",
        header("endian: big\r\nencoding: raw\r\nline skip: 1\r\nbyte skip: 3\r\ndata file: skipped.raw"),
    );
    shell.write(
        "tail.nhdr",
        header("endian: big\nencoding: raw\nbyteskip: -1\ndatafile: ./skipped.raw"),
    );
    let wide = format!("\u{feff}{}", shell.read("tail.nhdr"));
    shell.write(
        "wide.nhdr",
        wide.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    let surface = |input: &str| {
        shell.run(&format!("mesh {input} --iso 300 -o out.obj"));
        shell.read("out.obj")
    };
    let expected = surface("plain.nrrd");
    let raws = [
        "little.raw --dims 20x16x12",
        "big.raw --dims 20,16,12 --sample-type i16 --big-endian",
    ];
    for input in [
        "misnamed.dat",
        "gzip.nrrd",
        "text.nrrd",
        "lines.nhdr",
        "tail.nhdr",
        "wide.nhdr",
    ]
    .into_iter()
    .chain(raws)
    {
        assert!(surface(input) == expected, "{input}");
    }
    let mirrored = "endian: little\nencoding: raw\nspace directions: (0,-2,0) (-1,0,0) (0, 0, 3)\nspace origin: (100,0,0)";
    shell.write("turned.nrrd", [header(mirrored), little()].concat());
    surface("turned.nrrd");
    let mesh = Mesh::load(shell.path("out.obj")).unwrap();
    let (low, high) = mesh.bounds();
    assert!(
        DVec3::from(low)
            .midpoint(high.into())
            .distance(DVec3::new(92.5, -16.0, 16.5))
            < 0.01
            && mesh.info().repairs.flipped_faces == 0
    );
    assert!((enclosed(&mesh) / (6.0 * 4.0 / 3.0 * PI * 3.5_f64.powi(3)) - 1.0).abs() < 0.06);
}

#[test]
fn empty_truncated_and_degenerate_volumes_are_refused_with_the_cause() {
    let shell = Shell::new();
    write_ball(&shell, "ball.nrrd");
    shell.refuses(
        "render ball.nrrd --iso 5000 -o a.png",
        1,
        "ball.nrrd: the level 5000 meets nothing; the samples run from 0 to 858",
    );
    shell.write("a.raw", little());
    shell.refuses("render a.raw -o a.png", 2, "--dims");
    shell.refuses("render a.raw --dims 20x16x13 -o a.png", 1, "has 7680 bytes");
    let huge = b"NRRD0004\ntype: float\nsizes: 99999 99999 99999\n\n".to_vec();
    for (contents, words) in [
        (Vec::new(), "empty"),
        (
            [header("endian: little\nencoding: raw"), vec![0; 100]].concat(),
            "3840",
        ),
        (
            [header("endian: little\nencoding: gzip"), vec![0; 100]].concat(),
            "gzip data is damaged",
        ),
        (
            [header("endian: little\nencoding: raw"), vec![0; 7680]].concat(),
            "run from 0 to 0",
        ),
        (
            [
                header("endian: little\nencoding: raw\nspacings: 1 0 1"),
                little(),
            ]
            .concat(),
            "span no space",
        ),
        (header("encoding: raw"), "no `endian`"),
        (header("encoding: bzip2"), "line 7: `encoding` is `bzip2`"),
        (
            header("endian: big\nencoding: raw\ndata file: gone.raw"),
            "`gone.raw` is missing",
        ),
        (huge, "limit"),
    ] {
        shell.write("bad.nrrd", contents);
        shell.refuses("info bad.nrrd", 1, words);
    }
}

#[test]
fn a_volume_draws_like_its_surface_by_every_method_and_at_each_level() {
    let shell = Shell::new();
    write_ball(&shell, "ball.nrrd");
    let mut bench = Bench::new("shape:cube");
    let (volume, camera) = (
        Volume::load(shell.path("ball.nrrd")).unwrap(),
        Camera::new([20.0, 17.0, 25.0], [8.0, 7.5, 5.5]),
    );
    bench.set_volume(volume.clone().into());
    let pictures = [100.0, 600.0, 100.0].map(|level| {
        bench.set_level(level);
        let expected = bench.seen(&camera, "--lines contour --width 6");
        for method in [
            "--layout slots",
            "--caps ring",
            "--backend shader --caps adjacency",
        ] {
            assert_alike(
                &expected,
                &bench.seen(&camera, &format!("--lines contour --width 6 {method}")),
                0.01,
                method,
            );
        }
        bench.seen(&camera, "--occlusion 0.1")
    });
    assert!(pictures[0] == pictures[2] && ink(&pictures[1]) < 0.6 * ink(&pictures[0]));
}

#[test]
fn shared_volumes_draw_at_their_usual_level() {
    let Some(folder) = shared("data/volumes") else {
        return;
    };
    let shell = Shell::new();
    let draw = |name: &str| shell.render(&folder.join(name).display().to_string());
    let ball = draw("BallBinary30x30x30.nrrd");
    assert!(ball == draw("BallBinary30x30x30.nhdr") && ball == draw("BallBinary30x30x30_gz.nrrd"));
    assert!(ink(&ball) > 1000.0 && ink(&draw("anatomical.nrrd")) > 1000.0);
}
