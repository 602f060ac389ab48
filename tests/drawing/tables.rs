//! What `bench` prints about its timings, and its report. Nothing here depends on how fast the
//! machine is: the statistics have tests of their own, on made-up times.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::Value;

use crate::support::*;

const SMALL: &str = "--size 64x64";

fn rows(shell: &Shell, line: &str) -> Vec<Value> {
    let table = shell.json(&format!("bench {line} {SMALL} --json"));
    table["rows"].as_array().unwrap().clone()
}

#[track_caller]
fn assert_in_order(row: &Value, columns: [&str; 3]) {
    let figures = columns.map(|column| row[column].as_f64().expect(column));
    assert!(figures[0] >= 0.0 && figures.is_sorted(), "{row}");
}

#[test]
fn every_rate_and_cost_lies_in_its_interval_and_no_cost_is_negative() {
    let shell = Shell::new();
    let rates = rows(&shell, "fps shape:cone:5 --frames 6 --shading toon");
    let caps = rows(&shell, "caps shape:cone:5 --frames 6");
    assert_eq!([rates.len(), caps.len()], [22, 5]);
    for row in &rates {
        assert_in_order(row, ["fps_low", "fps", "fps_high"]);
        let second = row["fps"].as_f64().unwrap() * row["median_ms"].as_f64().unwrap();
        assert!((second - 1000.0).abs() < 0.1, "{row}");
    }
    for row in rates.iter().chain(&caps) {
        assert_eq!(row["rounds"], 6);
        // Six rounds cannot show a difference among so many methods, whatever their times.
        assert_eq!(row["group"], "a");
        if row["method"] == "bare surface" {
            assert!(row["lines_ms"].is_null());
            continue;
        }
        assert_in_order(row, ["lines_low_ms", "lines_ms", "lines_high_ms"]);
        let is_marked = row["note"] == "cost within noise";
        assert_eq!(is_marked, row["lines_low_ms"] == 0.0, "{row}");
    }
}

#[test]
fn too_few_rounds_give_no_interval() {
    let shell = Shell::new();
    for row in rows(&shell, "caps shape:cube --frames 2") {
        assert!(row["lines_ms"].as_f64().unwrap() >= 0.0);
        assert!(row["lines_low_ms"].is_null() && row["lines_high_ms"].is_null());
        assert_eq!(row["note"], "too few rounds");
    }
    shell.refuses("bench fps --seconds nan", 2, "number of seconds");
}

#[test]
fn a_method_that_cannot_draw_the_style_is_marked_and_warned_of_once_in_each_setup() {
    let line = format!("bench fps shape:cube --frames 2 --shading mean {SMALL} --json");
    let (table, warnings) = Shell::new().run(&line);
    let table: Value = serde_json::from_str(&table).unwrap();
    for row in table["rows"].as_array().unwrap() {
        let is_shader = row["method"].as_str().unwrap().starts_with("shader");
        assert_eq!(row["note"] == "refused", is_shader, "{row}");
        assert_eq!(row["fps"].is_null(), is_shader, "{row}");
    }
    assert_eq!(warnings.matches("has no curvature").count(), 4);
}

#[test]
fn the_intervals_follow_the_released_columns_in_csv_and_are_explained_in_text() {
    let shell = Shell::new();
    let line = format!("bench fps shape:cube --frames 1 {SMALL}");
    let csv = shell.stdout(&format!("{line} --csv"));
    assert_eq!(
        csv.lines().next().unwrap(),
        "input,setup,method,fps,median_ms,p10_ms,p90_ms,lines_ms,\
         device,driver,gl_renderer,route,size,\
         fps_low,fps_high,lines_low_ms,lines_high_ms,rounds,group,note"
    );
    assert_eq!(csv.lines().count(), 23);
    assert!(shell.stdout(&line).contains("95% confidence intervals"));
}

/// What stands between `start` and the next `end`.
#[track_caller]
fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text.split_once(start).expect(start);
    let (inside, _) = rest.split_once(end).expect(end);
    inside
}

#[test]
fn the_report_is_one_page_with_our_figures_beside_the_papers_and_names_as_text() {
    let shell = Shell::new();
    let name = "<script>&\"Bunny.obj";
    let knot = Mesh::load("shape:knot:5").unwrap();
    knot.save(shell.path(name)).unwrap();
    shell.run(&format!(
        "bench report {name} shape:cone --frames 1 {SMALL} -o report.html"
    ));
    let page = shell.read("report.html");

    assert!(between(&page, "<h2>Device</h2>", "<h2>").contains("Sharing route: "));
    let self_test = between(&page, "<h2>Self-test</h2>", "<h2>");
    assert!(self_test.contains("<td>creases of a cube</td><td>ok</td>"));
    let memory = between(&page, "<h2>Memory</h2>", "<h2>");
    let cone = between(memory, "<td>shape:cone</td>", "</tr>");
    assert!(
        cone.contains(">592<") && cone.matches(">2.07<").count() == 2,
        "{cone}"
    );
    let rates = between(&page, "<h2>Frame rates</h2>", "<h2>");
    for papers_rate in [">1244<", ">670<", ">724<", ">134<", ">159<", ">31.0<"] {
        assert!(rates.contains(papers_rate), "{papers_rate}");
    }
    let caps = between(&page, "<h2>Caps</h2>", "<h2>");
    let charts = [memory, rates, caps].map(|section| section.matches("<svg ").count());
    assert_eq!(charts, [2, 4, 2]);

    let sheet = between(&page, "src=\"data:image/png;base64,", "\"");
    shell.write("sheet.png", STANDARD.decode(sheet).unwrap());
    shell.run(&format!("compare {name} --size 320x320 -o compared.png"));
    let compared = read_png(shell.path("compared.png"));
    // The figures at the foot include memory, which depends on what was drawn before.
    let top = 320 * compared.size()[0] as usize;
    assert!(read_png(shell.path("sheet.png")).pixels()[..top] == compared.pixels()[..top]);

    assert!(page.contains("<td>&lt;script&gt;&amp;\"Bunny.obj</td>"));
    assert_eq!(page.matches("src=").count(), 1);
    for outside in ["<script", "<link", "href=", "url(", "@import"] {
        assert!(!page.contains(outside), "{outside}");
    }
}

#[test]
fn a_report_needs_its_file_and_sound_inputs_before_it_measures() {
    let shell = Shell::new();
    shell.refuses("bench report", 2, "--output");
    shell.refuses("bench report -o report.txt", 2, ".html");
    shell.refuses("bench report -o absent/report.html", 1, "does not exist");
    shell.refuses(
        "bench report -o report.html --json",
        2,
        "cannot be used with",
    );
    shell.refuses(
        "bench report shape:cube absent.obj -o report.html",
        1,
        "absent.obj",
    );
    shell.refuses("bench fps -o report.html", 2, "-o goes with `bench report`");
}

#[cfg(target_os = "linux")]
#[test]
fn a_report_on_drivers_that_fail_says_so_and_is_still_written() {
    let mut shell = Shell::new();
    let no_drivers = shell.folder.path().display().to_string();
    shell.env.push(("OCL_ICD_VENDORS", no_drivers));
    let output = shell
        .command("bench report -o report.html")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("report.html holds"));
    let page = shell.read("report.html");
    assert!(between(&page, "<p class=\"failure\">", "</p>").contains("no OpenCL driver"));
    assert!(page.contains("OpenCL devices: none") && !page.contains("<table>"));
}
