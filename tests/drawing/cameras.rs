//! Where the default camera and the named views put the model in the picture.

use crate::support::*;

#[test]
fn the_default_camera_fills_the_picture_and_cuts_nothing_off() {
    let mut bench = Bench::new("shape:cube");
    for name in ["cube", "mushroom", "plane"] {
        bench.set(shape(name));
        let inked = places_where(&bench.framed(""), |[red, ..]| red < 128);
        let from_middle = |place: &[u32; 2]| {
            [0, 1].map(|axis| f64::from(place[axis]) / f64::from(SIZE[axis]) - 0.5)
        };
        let reach = largest(inked.iter().flat_map(from_middle));
        assert!((0.44..0.47).contains(&reach), "{name}: {reach}");
    }
}

#[test]
fn named_views_look_along_the_axes() {
    let shell = Shell::new();
    let block = moved(&shape("cube"), |point| point * DVec3::new(3.0, 2.0, 1.0));
    block.save(shell.path("block.ply")).unwrap();
    for (view, aspect) in [
        ("front", 1.5),
        ("left", 0.5),
        ("top", 3.0),
        ("bottom", 3.0),
        ("front --up 0,0,1", 3.0),
    ] {
        let picture = shell.render(&format!("block.ply --ortho --width 1 --view {view}"));
        let inked = places_where(&picture, |[red, ..]| red < 200);
        let [width, height] = [0, 1].map(|axis| {
            let along = || inked.iter().map(|place| place[axis]);
            f64::from(along().max().unwrap() - along().min().unwrap())
        });
        assert_near(width / height / aspect, 1.0, 0.02, view);
        let perimeter = 2.0 * (width + height);
        assert_near(ink(&picture) / perimeter, 1.0, 0.02, view);
    }
}
