//! Tables as R, pandas, spreadsheets and GIS programs save them.

use crate::support::*;

const COLUMNS: usize = 7;
const ROWS: usize = 6;

fn height(column: usize, row: usize) -> f64 {
    let from_top = DVec2::new(column as f64 - 2.5, row as f64 - 3.25);
    (4004.0 - 0.25 * from_top.length_squared()).max(4000.0) / 4.0 - 1100.0
}

/// The hill under `header`, with `label` of its number before each row.
fn table(header: &str, label: impl Fn(usize) -> String, separator: &str) -> String {
    let mut text = format!("{header}\n");
    for row in 0..ROWS {
        let cells: Vec<_> = (0..COLUMNS)
            .map(|column| height(column, row).to_string())
            .collect();
        text += &format!("{}{}\n", label(row), cells.join(separator));
    }
    text
}

fn names(name: impl Fn(usize) -> String, separator: &str) -> String {
    (0..COLUMNS).map(name).collect::<Vec<_>>().join(separator)
}

fn no_label(_: usize) -> String {
    String::new()
}

/// A row for each sample, of which `row` is given the number, x, y and z.
fn points(header: &str, row: impl Fn(usize, usize, usize, f64) -> String) -> String {
    let mut text = format!("{header}\n");
    for index in 0..COLUMNS * ROWS {
        let z = height(index % COLUMNS, index / COLUMNS);
        text += &row(index, index % COLUMNS, ROWS - 1 - index / COLUMNS, z);
        text += "\n";
    }
    text
}

fn load_with(text: &str, change: impl Fn(&mut LoadOptions)) -> Result<Mesh> {
    let mut options = LoadOptions::default();
    change(&mut options);
    Mesh::from_bytes(text.as_bytes(), "hill.csv", &options)
}

#[track_caller]
fn assert_hill(mesh: &Mesh, text: &str) {
    let hill = load(table("", no_label, " "), "hill.txt");
    assert_eq!(hill.info().vertices, COLUMNS * ROWS);
    assert!(mesh.positions() == hill.positions(), "{text}");
}

#[test]
fn names_and_numbers_round_a_grid_are_no_heights() {
    let r_names = |separator| names(|column| format!("\"V{}\"", column + 1), separator);
    let numbers = names(|column| column.to_string(), ",");
    for text in [
        table(
            &format!("\"\",{}", r_names(",")),
            |row| format!("\"{}\",", row + 1),
            ",",
        ),
        table(
            &format!("\"\";{}", r_names(";")),
            |row| format!("\"{}\";", row + 1),
            ";",
        )
        .replace('.', ","),
        table(&r_names(" "), |row| format!("\"{}\" ", row + 1), " "),
        table(
            &r_names("\t").replace('"', ""),
            |row| format!("{}\t", row + 1),
            "\t",
        ),
        table(&r_names(","), no_label, ","),
        table(
            &format!("site,{}", r_names(",")),
            |row| format!("r{row},"),
            ",",
        ),
        table(&format!(",{numbers}"), |row| format!("{row},"), ","),
        table(
            &format!(",{numbers}"),
            |row| format!("{},", row * 5 % 7),
            ",",
        ),
        table(&format!("y\\x,{numbers}"), |row| format!("r{row},"), ","),
    ] {
        let mesh = load(&text, "hill.csv");
        assert_hill(&mesh, &text);
        assert_eq!(mesh.warnings(), [""; 0], "{text}");
    }
}

#[test]
fn labels_that_are_only_likely_are_told_and_can_be_overruled() {
    let numbers = names(|column| column.to_string(), ",");
    for (text, layout) in [
        (table(&numbers, no_label, ","), TableLayout::Header),
        (table("", |row| format!("{row},"), ","), TableLayout::Index),
        (
            table(&format!("0,{numbers}"), |row| format!("{row},"), ","),
            TableLayout::Axes,
        ),
    ] {
        let guessed = load(&text, "hill.csv");
        assert_hill(&guessed, &text);
        assert!(guessed.warnings()[0].contains("`--table grid`"));

        let told = load_with(&text, |options| options.table = Some(layout)).unwrap();
        assert_hill(&told, &text);
        assert_eq!(told.warnings(), [""; 0]);

        let whole = load_with(&text, |options| options.table = Some(TableLayout::Grid));
        assert!(whole.unwrap().info().vertices > COLUMNS * ROWS);
    }
}

#[test]
fn a_ramp_is_not_taken_for_labels() {
    let ramp: String = (0..6)
        .map(|y| names(|x| (x + y).to_string(), ",") + "\n")
        .collect();
    let mesh = load(ramp, "ramp.csv");
    assert_eq!(mesh.info().vertices, 6 * COLUMNS);
    assert_eq!(mesh.warnings(), [""; 0]);
}

#[test]
fn labels_of_the_axes_are_coordinates() {
    let xs = names(|column| (100 + 5 * column).to_string(), ",");
    for corner in ["", "y/x", "7"] {
        let text = table(
            &format!("{corner},{xs}"),
            |row| format!("{},", 10 * row),
            ",",
        );
        let mesh = load(text, "hill.csv");
        assert_eq!(mesh.info().vertices, COLUMNS * ROWS);
        assert_eq!(
            mesh.positions()[2 * COLUMNS + 1],
            [105.0, 20.0, height(1, 2)]
        );
    }
}

#[test]
fn points_may_have_an_index_and_further_columns() {
    for text in [
        points(r#""","x","y","z""#, |n, x, y, z| {
            format!("\"{}\",{x},{y},{z}", n + 1)
        }),
        points(r#""x" "y" "z""#, |n, x, y, z| {
            format!("\"{}\" {x} {y} {z}", n + 1)
        }),
        points(r#""","Var1","Var2","value""#, |n, x, y, z| {
            format!("\"{}\",{x},{y},{z}", n + 1)
        }),
        points(",y,x,layer", |n, x, y, z| format!("{n},{y},{x},{z}")),
        points(",0,1,2", |n, x, y, z| format!("{n},{x},{y},{z}")),
        points("0,1,2", |_, x, y, z| format!("{x},{y},{z}")),
        points("x (m) y (m) z (m)", |_, x, y, z| format!("{x} {y} {z}")),
        points("x y z", |_, x, y, z| format!("{x} {y} {z} 255")),
        points("", |n, x, y, z| format!("{n} {x} {y} {z}")),
        points("", |_, x, y, z| format!("{x} {y} {z} 128 120 100")),
    ] {
        assert_hill(&load(&text, "hill.csv"), &text);
    }
}

#[test]
fn point_clouds_are_refused_as_such_and_narrow_grids_are_not() {
    let mut random = Random(5);
    for (further, name) in [
        ("0.5", "a.txt"),
        ("128 120 100", "a.xyz"),
        ("0 0 1 9 9 9", "a.pts"),
    ] {
        let mut cloud = String::new();
        for _ in 0..60 {
            let DVec3 { x, y, z } = random.vector();
            cloud += &format!("{x} {y} {z} {further}\n");
        }
        assert_refused(&cloud, name, "60 scattered points");
        assert_refused(&cloud, name, "`--table grid`");
    }
    let mut strip = String::new();
    for row in 0..60 {
        let wave = |column: usize| (0.2 * (row + column) as f64).sin().to_string();
        strip += &(names(wave, " ") + "\n");
    }
    assert_eq!(load(strip, "strip.txt").info().vertices, 60 * COLUMNS);
}

#[test]
fn markers_of_no_data_are_holes() {
    let with_corner = |marker: &str| {
        let first = height(0, 0).to_string();
        let grid = table("", no_label, ",").replacen(&first, marker, 1);
        let rows = points("", |_, x, y, z| format!("{x} {y} {z}")).replacen(&first, marker, 1);
        [grid, rows]
    };
    for marker in [
        "-9999",
        "-32768",
        "-3.4028235e+38",
        "-3.40282e38",
        "1.70141e38",
    ] {
        for text in with_corner(marker) {
            let mesh = load(&text, "hill.csv");
            assert_eq!(mesh.info().vertices, COLUMNS * ROWS - 1, "{marker}");
            assert!(mesh.warnings()[0].contains("`--no-data none`"));
        }
    }
    let vertices = |marker: &str, no_data: &[f64]| {
        let [text, _] = with_corner(marker);
        let mesh = load_with(&text, |options| options.no_data = Some(no_data.into()));
        mesh.unwrap().info().vertices
    };
    assert_eq!(vertices("-9999", &[]), COLUMNS * ROWS);
    assert_eq!(vertices("-77", &[-77.0]), COLUMNS * ROWS - 1);
    let sea_floor = load("-900 -999 -1100 -1200\n-950 -1050 -1150 -1250\n", "sea.txt");
    assert_eq!(sea_floor.info().vertices, 8);
}

#[test]
fn a_first_row_without_data_is_still_a_row() {
    let text = format!("{}\n1,2,3,4\n1,3,2,4\nNA,NA,NA,NA\n", "NA,NA,NA,NA");
    assert_eq!(load(&text, "a.csv").info().vertices, 8);
    assert_refused(text.replacen("NA,", "", 1), "a.csv", "the first row has 3");
}

#[test]
fn keys_above_a_table_are_not_dropped_in_silence() {
    let text = table("A hill\nspacing = 30", no_label, " ");
    assert!(load(text, "hill.txt").warnings()[0].contains("ignored `spacing = 30` above"));
}
