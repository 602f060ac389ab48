//! Grids of heights, in each of their formats.

use crate::support::*;

#[track_caller]
fn assert_hill(mesh: &Mesh) {
    let hill = load(sample("table/grid.txt"), "grid.txt");
    assert_eq!(mesh.positions(), hill.positions());
    assert_eq!(mesh.triangles(), hill.triangles());
}

#[test]
fn every_format_gives_the_same_hill_facing_up() {
    for path in samples(&["esri", "table", "png"]) {
        let mesh = Mesh::load(path).unwrap();
        assert_hill(&mesh);
        assert_eq!(mesh.positions()[1], [1.0, 2.0, 2.0]);
        assert_eq!(mesh.suggested_up(), [0.0, 0.0, 1.0]);
        for [a, b, c] in corners(&mesh) {
            assert!((b - a).cross(c - a).z > 0.0);
        }
    }
}

#[test]
fn tables_may_have_any_separator_and_a_title() {
    let grid = sample_text("table/grid.txt");
    for separator in [",", ", ", ";", ",0;", ",0\t", "|"] {
        let table = grid.replace(' ', separator);
        assert_hill(&load(&table, "hill.csv"));
        assert_hill(&load(format!("Heights of the hill\n\n{table}"), "hill.csv"));
    }
    let with_numbered_rows_and_columns = ",0,1,2,3\n0,1,2,3,2\n1,2,4,5,3\n2,1,3,4,2\n";
    assert_hill(&load(with_numbered_rows_and_columns, "frame.csv"));
}

#[test]
fn points_may_come_in_any_order_with_or_without_names() {
    let text = sample_text("table/points.csv");
    let hill = measure(&load(&text, "hill.csv"));
    let mut rows: Vec<_> = text.lines().skip(1).collect();
    Random(3).shuffle(&mut rows);
    let shuffled = measure(&load(rows.join("\n"), "hill.xyz"));
    assert!(is_close(shuffled.area, hill.area));

    let y_first = text.replace("x,y,z", "Northing,Easting,Height (m)");
    let (_, high) = load(y_first, "hill.csv").bounds();
    assert_eq!(high, [2.0, 3.0, 5.0]);
}

#[test]
fn a_row_of_units_may_follow_the_names() {
    let text = sample_text("table/points.csv");
    let (names, rows) = text.split_once('\n').unwrap();
    for units in ["m,m,m", "-,-,m"] {
        assert_hill(&load(format!("{names}\n{units}\n{rows}"), "hill.csv"));
    }
}

#[test]
fn spoilt_rows_and_missing_columns_are_not_passed_over() {
    let text = sample_text("table/points.csv");
    for (first_row, words) in [
        ("#DIV/0!,2,1", "line 2: `#DIV/0!`"),
        (",2,1", "line 2: a row lacks its x"),
    ] {
        assert_refused(text.replace("0,2,1", first_row), "a.csv", words);
    }
    assert_refused("1;2\n3;1.204,5\n", "a.csv", "thousands separators");
    assert_refused("x,y\n0,0\n1,0\n0,1\n", "a.csv", "none named z");
}

#[test]
fn samples_without_data_are_holes() {
    let rows = |hole: &str| format!("1 1 1 1 1\n1 1 1 1 1\n1 1 {hole} 1 1\n1 1 1 1 1\n1 1 1 1 1\n");
    for text in [
        rows("NaN"),
        rows("").replace(' ', ","),
        format!("ncols 5\nnrows 5\nNODATA_value -1\n{}", rows("-1")),
    ] {
        assert_lines(&load(text, "lake.txt"), 0.0, 16.0 + 4.0 * 2f64.sqrt());
    }
}

#[test]
fn cell_size_and_exaggeration_scale_the_surface() {
    let mut options = LoadOptions::default();
    options.cell_size = Some(30.0);
    options.exaggeration = 2.0;
    let mesh = Mesh::from_bytes(&sample("png/hill.png"), "hill.png", &options).unwrap();
    assert_eq!(mesh.bounds(), ([0.0, 0.0, 2.0], [90.0, 60.0, 10.0]));

    options.cell_size = Some(0.0);
    let refusal = Mesh::from_bytes(b"1 2\n3 4", "a.txt", &options).unwrap_err();
    assert!(matches!(refusal, Error::Settings(_)), "{refusal}");
}

#[test]
fn heights_in_other_units_than_the_cells_get_a_warning() {
    let mesh = load("100 900\n300 500\n", "a.txt");
    assert!(mesh.warnings()[0].contains("different units"));
}

#[test]
fn degenerate_grids_are_refused() {
    assert_refused("1 2 3 4\n", "a.txt", "needs 2 rows");
    assert_refused("1 2 3 4\n1 2 3\n", "a.txt", "line 2: has 3 values");
    let half_without_data = "ncols 2\nnrows 2\n-9999 -9999\n1 1\n";
    assert_refused(half_without_data, "a.asc", "no three neighbouring");
    let mut random = Random(4);
    let cloud: String = (0..20)
        .map(|_| format!("{} {} 1\n", random.unit(), random.unit()))
        .collect();
    assert_refused(cloud, "a.xyz", "no grid");
}

#[test]
fn grid_headers_of_esri_and_grass_place_the_surface() {
    let heights = sample_text("table/grid.txt");
    for header in [
        "ncols 4\nnrows 3\nxllcentre 105\nyllcentre 205\ncellsize 10",
        "NCOLS = 4\nNROWS = 3\nxllcorner = 100\nyllcenter = 205\ndx = 10\ndy = 10",
        "north: 230\nsouth: 200\neast: 140\nwest: 100\nrows: 3\ncols: 4\ntype: int",
    ] {
        let mesh = load(format!("{header}\n{heights}"), "hill.asc");
        assert_eq!(mesh.bounds(), ([105.0, 205.0, 1.0], [135.0, 225.0, 5.0]));
        assert_eq!(mesh.warnings(), [""; 0]);
    }
    let angles = "north: 3N\nsouth: 0:00N\neast: 1:30E\nwest: 2:30:00W\nrows: 3\ncols: 4";
    let mesh = load(format!("{angles}\nmultiplier: 2\n{heights}"), "hill.asc");
    assert_eq!(mesh.bounds(), ([-2.0, 0.5, 2.0], [1.0, 2.5, 10.0]));

    let mesh = load(
        format!("ncols 4\nnrows 3\nrotation 30\n{heights}"),
        "hill.asc",
    );
    assert!(mesh.warnings()[0].contains("ignored the header's `rotation`"));
}

#[test]
fn a_grid_may_start_with_a_hole_that_is_a_word() {
    for (key, hole) in [
        ("NODATA_value null", "null"),
        ("null: void", "void"),
        ("", "*"),
        ("", "NA"),
    ] {
        let heights = sample_text("table/grid.txt").replacen('1', hole, 1);
        let mesh = load(format!("ncols 4\nnrows 3\n{key}\n{heights}"), "hill.asc");
        assert_eq!(mesh.info().vertices, 11, "{hole}");
    }
}

/// Its size and its warnings.
fn scaled(text: &str, scale: TerrainScale, exaggeration: f64) -> (DVec3, String) {
    let mut options = LoadOptions::default();
    options.terrain_scale = scale;
    options.exaggeration = exaggeration;
    let mesh = Mesh::from_bytes(text.as_bytes(), "a.txt", &options).unwrap();
    let (low, high) = mesh.bounds();
    (
        DVec3::from(high) - DVec3::from(low),
        mesh.warnings().concat(),
    )
}

#[test]
fn degrees_become_metres_in_a_drawing_and_nowhere_else() {
    let grid = "ncols 2\nnrows 2\nxllcenter 10\nyllcenter 59.995\ncellsize 0.01\n0 50\n20 100\n";
    let points = "lon,lat,z\n10,59.995,20\n10.01,59.995,100\n10,60.005,0\n10.01,60.005,50\n";
    // At 60 degrees north, a degree of longitude has 55,800 m and one of latitude 111,412 m.
    let in_metres = DVec3::new(558.0, 1114.12, 100.0);
    for text in [grid, points] {
        let (size, warnings) = scaled(text, TerrainScale::Fitted, 1.0);
        assert!(size.abs_diff_eq(in_metres, 0.01), "{size}");
        assert!(warnings.contains("taken for degrees"));
        let (doubled, _) = scaled(text, TerrainScale::Metres, 2.0);
        assert!(doubled.abs_diff_eq(in_metres.with_z(200.0), 0.01));
        // Heights that have been turned into degrees need nothing more.
        let (by_hand, _) = scaled(text, TerrainScale::Metres, 1e-5);
        assert!(by_hand.abs_diff_eq(DVec3::new(0.01, 0.01, 0.001), 1e-9));
        let (stored, _) = scaled(text, TerrainScale::AsStored, 1.0);
        assert!(stored.abs_diff_eq(DVec3::new(0.01, 0.01, 100.0), 1e-9));
    }
}

#[test]
fn heights_in_unknown_units_are_fitted_by_a_factor_that_is_told() {
    let needle = "100 900\n300 500\n";
    let (size, warnings) = scaled(needle, TerrainScale::Fitted, 1.0);
    assert_near(size.z, 0.2, 1e-9, "the relief");
    assert!(warnings.contains("`--exaggeration 2.5e-4`"), "{warnings}");
    let (unfitted, _) = scaled(needle, TerrainScale::Metres, 1.0);
    assert_eq!(unfitted.z, 800.0);
    let hill = scaled(&sample_text("table/grid.txt"), TerrainScale::Fitted, 1.0);
    assert_eq!(hill, (DVec3::new(3.0, 2.0, 4.0), String::new()));
}
