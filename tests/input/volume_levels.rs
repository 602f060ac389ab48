//! What is shown of a volume by default: a level, or its labels.

use std::cell::RefCell;
use std::f64::consts::PI;

use crate::support::*;

const SIDE: usize = 40;
const CENTRE: DVec3 = DVec3::new(19.3, 20.1, 18.6);

fn volume(field: impl Fn(DVec3) -> f64) -> Volume {
    Volume::from_samples([SIDE; 3], [1.0; 3], sampled([SIDE; 3], [1.0; 3], field)).unwrap()
}

/// From the surface of a ball, and negative inside it.
fn distance(at: DVec3) -> f64 {
    at.distance(CENTRE) - 12.0
}

#[test]
fn a_scan_gets_the_same_level_in_floats_as_in_whole_numbers() {
    let air_and_tissue = |at| -1000.0 + 1020.0 * (0.5 - distance(at) / 3.0).clamp(0.0, 1.0);
    let grainy = |at: DVec3| 60.0 * Random(at.dot(DVec3::new(1.0, 4e1, 16e2)) as u64).signed();
    let blotchy = |at: DVec3| 60.0 * (0.5 * at.x).sin() * (0.4 * at.y + 0.3 * at.z).sin();
    for noise in [grainy, blotchy] {
        let floats = volume(|at| air_and_tissue(at) + noise(at)).usual_level();
        let whole = volume(|at| (air_and_tissue(at) + noise(at)).round()).usual_level();
        assert_near(floats, -490.0, 60.0, "the level");
        assert_near(floats, whole, 10.0, "the level in whole numbers");
    }
}

#[test]
fn noise_round_zero_is_no_signed_field() {
    let random = RefCell::new(Random(1));
    let glow = |at: DVec3| (-distance(at)).max(0.0) + 0.3 * random.borrow_mut().signed();
    assert!(volume(glow).usual_level() > 1.0);
}

#[test]
fn a_signed_field_gets_the_level_zero_however_it_is_stored() {
    let fields: [fn(DVec3) -> f64; 5] = [
        distance,
        |at| (100.0 * distance(at)).round(),
        |at| distance(at).clamp(-2.0, 2.0),
        |at| (at.distance_squared(CENTRE) - 50.0).powi(3),
        |at| (0.3 * at.x).sin() * (0.3 * at.y).cos() + (0.3 * at.z).sin(),
    ];
    for (index, field) in fields.into_iter().enumerate() {
        assert_eq!(volume(field).usual_level(), 0.0, "field {index}");
    }
}

/// A ball in two halves, 1 and 9, and a small ball 2 apart from it.
fn labels(at: DVec3) -> f64 {
    if distance(at) < 0.0 {
        return if at.x < CENTRE.x { 1.0 } else { 9.0 };
    }
    if at.distance(DVec3::splat(5.0)) < 4.0 {
        2.0
    } else {
        0.0
    }
}

#[test]
fn labels_are_told_from_masks_scans_and_coarse_fields() {
    assert!(volume(labels).is_label_map());
    assert_eq!(volume(labels).usual_level(), 0.5);
    let others: [fn(DVec3) -> f64; 4] = [
        |at| labels(at).min(1.0),
        |at| 1.5 * labels(at),
        |at| (255.0 * (0.5 - distance(at) / 2.0).clamp(0.0, 1.0)).round(),
        |at| (-distance(at) / 2.0 + 3.0).max(0.0).round(),
    ];
    for (index, field) in others.into_iter().enumerate() {
        assert!(!volume(field).is_label_map(), "field {index}");
    }
    assert!(volume(distance).label_surfaces().is_err());
}

#[test]
fn each_label_is_a_closed_smooth_part_of_its_own_size() {
    let mesh = volume(labels).label_surfaces().unwrap();
    let info = mesh.info();
    assert_eq!([info.boundary_edges, info.junction_edges], [0, 0]);
    let part = |name: &str| mesh.select(&[name.into()], &[]).unwrap();
    let ball = |radius: f64| 4.0 / 3.0 * PI * radius.powi(3);

    // Smoothing takes half a sample off so small a ball.
    let small = measure(&part("label2"));
    assert_eq!(small.crease, 0.0);
    assert_near(small.volume / ball(3.5), 1.0, 0.1, "the small ball");
    for name in ["label1", "label9"] {
        let half = part(name);
        let found = measure(&half);
        assert_near(found.volume / ball(12.0), 0.5, 0.04, name);
        assert_near(found.crease / (2.0 * PI * 12.0), 1.0, 0.05, "the rim");
        assert!(half.info().marked_edges > 60);
    }
}

#[test]
fn a_label_of_one_sample_and_one_on_the_border_are_closed_too() {
    let mesh = volume(|at| match at {
        _ if at == DVec3::splat(20.0) => 7.0,
        _ if at.z == 0.0 => 3.0,
        _ => 0.0,
    });
    let mesh = mesh.label_surfaces().unwrap();
    assert_eq!(mesh.info().boundary_edges, 0);
    for (index, least) in [(0, 600.0), (1, 0.05)] {
        assert!(measure(&mesh.select_parts(&[index]).unwrap()).volume > least);
    }
}
