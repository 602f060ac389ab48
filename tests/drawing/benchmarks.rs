//! The tables of `bench`, and the sheet of `compare`.

use crate::support::*;

#[test]
fn the_papers_memory_table_follows_from_the_topology() {
    let table = Shell::new().json(
        "bench memory shape:cone shape:uv-sphere shape:ico-sphere --json --frames 1 --size 64x64",
    );
    assert_eq!(table["rows"].as_array().unwrap().len(), 3);
    for (input, edges, caps, [shader, mcguire_hughes, adjacency]) in [
        ("shape:cone", 64, 592, [184320, 106496, 381952]),
        ("shape:uv-sphere", 2016, 6944, [5806080, 3354624, 5289984]),
        ("shape:ico-sphere", 1920, 9570, [5529600, 3194880, 6741120]),
    ] {
        let row = row_where(&table, "input", input);
        assert_eq!(row["edges"], edges);
        assert_eq!(row["caps"], caps);
        assert_eq!(row["bits_shader"], shader);
        assert_eq!(row["bits_mcguire_hughes"], mcguire_hughes);
        assert_eq!(row["bits_adjacency"], adjacency);
        // Four copies of each edge, of 76 bytes each.
        assert_eq!(row["bytes_shader"], edges * 4 * 76);
        assert!(row["bytes_slots_adjacency"].as_u64().unwrap() >= adjacency / 8);
    }
}

#[test]
fn each_strategy_fills_more_of_the_ideal_stroke_and_none_spills() {
    let line = "bench caps shape:knot:5 --json --frames 3 --size 400x300 --width 14";
    let table = Shell::new().json(line);
    let figure = |caps, column: &str| row_where(&table, "caps", caps)[column].as_f64().unwrap();
    let missed = |caps| figure(caps, "missed_percent");
    for (worse, better) in [
        ("none", "mcguire-hughes"),
        ("mcguire-hughes", "adjacency"),
        ("mcguire-hughes", "ring"),
        ("adjacency", "round"),
    ] {
        assert!(missed(better) < missed(worse), "{better}, {worse}: {table}");
    }
    assert!(missed("round") < 0.05, "{table}");
    for caps in ["none", "mcguire-hughes", "adjacency", "ring", "round"] {
        assert!(figure(caps, "spilt_percent") < 0.05, "{caps}: {table}");
    }
}

#[test]
fn benchmarks_name_their_stages_and_keep_names_as_text() {
    let shell = Shell::new();
    let name = "=a<b>&\",|.obj";
    shape("knot:8").save(shell.path(name)).unwrap();
    let line = format!("bench stages {name} --frames 2 --size 64x64");
    let table = shell.json(&format!("{line} --json --chart chart.svg"));
    for stage in [
        "load",
        "prepare",
        "curvature",
        "edges",
        "curves",
        "strokes",
        "draw_surface",
        "draw_lines",
        "frame",
    ] {
        let row = row_where(&table, "stage", stage);
        assert_eq!(row["input"], name);
        assert!(row["median_ms"].as_f64().unwrap() > 0.0, "{row}");
        assert!(row["route"].is_string(), "{row}");
    }

    let chart = shell.read("chart.svg");
    assert!(chart.contains(">=a&lt;b&gt;&amp;\",|.obj<"), "{chart}");
    let csv = shell.stdout(&format!("{line} --csv"));
    assert!(csv.contains("\n\"'=a<b>&\"\",|.obj\",load,"), "{csv}");
    let markdown = shell.stdout(&format!("{line} --markdown"));
    assert!(
        markdown.contains(r#"| =a\<b\>\&",\|.obj | load "#),
        "{markdown}"
    );
}

#[test]
fn the_comparison_sheet_shows_caps_and_gaps() {
    let shell = Shell::new();
    shell.run("compare shape:cone:5 --size 200x200 -o sheet.png");
    let sheet = read_png(shell.path("sheet.png"));
    let [width, _] = sheet.size();
    let in_each_column = |wanted: fn([u8; 4]) -> bool| {
        let mut counts = [0; 5];
        for [x, _] in places_where(&sheet, wanted) {
            counts[(5 * x / width) as usize] += 1;
        }
        counts
    };

    let [bare, _, adjacency, _, _] = in_each_column(|[red, _, blue, _]| red > 200 && blue < 60);
    assert_eq!(bare, 0);
    assert!(adjacency > 100, "{adjacency} pixels of caps");

    let [bare, _, adjacency, _, round] = in_each_column(|[red, _, blue, _]| red < 60 && blue > 200);
    assert!(
        bare > 2 * adjacency,
        "{bare} and {adjacency} pixels of gaps"
    );
    assert_eq!(round, 0);
}
