//! Memory for edges and caps: the edge paper's accounting, and the buffers that each method holds.

use inkcap::Result;

use super::chart::Chart;
use super::methods::{METHODS, Method};
use super::styles;
use super::subject::{DEFAULT_FRAMES, DEFAULT_SIZE, Experiment, Subject};
use crate::args::load::Motion;
use crate::sheet::table::Row;

// The paper's bits for an edge include its two half caps, except with adjacency caps.
const SHADER_BITS_AN_EDGE: u64 = 2880;
const MCGUIRE_HUGHES_BITS_AN_EDGE: u64 = 1664;
const ADJACENCY_BITS_AN_EDGE: u64 = 640;
const ADJACENCY_BITS_A_CAP: u64 = 576;

const COLUMNS: [&str; METHODS.len()] = {
    let mut columns = [""; METHODS.len()];
    let mut index = 0;
    while index < columns.len() {
        columns[index] = METHODS[index].memory_column;
        index += 1;
    }
    columns
};

pub const EXPERIMENT: Experiment = Experiment {
    style: styles::measured,
    motion: Motion::Still,
    default_size: DEFAULT_SIZE,
    default_frames: DEFAULT_FRAMES,
    measure,
    steps: |_| METHODS.len(),
    notes: Vec::new,
    conditions_after: None,
    chart: Chart {
        title: "Bytes for edges and caps",
        group: &["input"],
        label: &[],
        values: &COLUMNS,
        interval: None,
    },
};

fn measure(subject: &mut Subject) -> Result<Vec<Row>> {
    let (edges, caps) = subject.mesh.possible_edges_and_caps();
    let shader = SHADER_BITS_AN_EDGE * edges;
    let mcguire_hughes = MCGUIRE_HUGHES_BITS_AN_EDGE * edges;
    let adjacency = ADJACENCY_BITS_AN_EDGE * edges + ADJACENCY_BITS_A_CAP * caps;
    let mut row = subject
        .row()
        .count("edges", edges)
        .count("caps", caps)
        .count("bits_shader", shader)
        .count("bits_mcguire_hughes", mcguire_hughes)
        .count("bits_adjacency", adjacency)
        .number(
            "ratio_mcguire_hughes",
            mcguire_hughes as f64 / shader as f64,
        )
        .number("ratio_adjacency", adjacency as f64 / shader as f64);
    for method in &METHODS {
        let bytes = peak_bytes(subject, method);
        row = row.count(method.memory_column, subject.unless_refused(bytes)?);
        subject.progress.inc(1);
    }
    Ok(vec![row])
}

fn peak_bytes(subject: &mut Subject, method: &Method) -> Result<u64> {
    // A fresh start keeps one method's buffers out of the next one's count.
    subject.renderer.set_mesh(subject.mesh.clone());
    let setup = subject.setup;
    let style = styles::by_method(&setup.style, method);
    let views = if method.grows_with_the_view() {
        setup.frames
    } else {
        1
    };
    let mut peak = 0;
    for view in 0..views {
        let camera = subject.orbiting(view);
        subject.renderer.draw(&camera, &style, setup.size)?;
        peak = subject.renderer.frame().line_bytes.max(peak);
    }
    Ok(peak)
}
