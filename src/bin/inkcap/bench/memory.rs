//! Memory for edges and caps: the edge paper's accounting, and the buffers that each method really holds.

use inkcap::Result;

use super::chart::Chart;
use super::{METHODS, Row, Subject};

const COLUMNS: [&str; METHODS.len()] = {
    let (mut columns, mut index) = ([""; METHODS.len()], 0);
    while index < columns.len() {
        columns[index] = METHODS[index].bytes;
        index += 1;
    }
    columns
};

pub const CHART: Chart = Chart {
    title: "Bytes for edges and caps",
    group: &["input"],
    label: &[],
    values: &COLUMNS,
};

pub(super) fn measure(subject: &mut Subject) -> Result<Vec<Row>> {
    let (edges, caps) = subject.mesh.possible_edges_and_caps();
    let (shader, mcguire_hughes, adjacency) =
        (2880 * edges, 1664 * edges, 640 * edges + 576 * caps);
    let mut row = (subject.row().count("edges", edges).count("caps", caps))
        .count("bits_shader", shader)
        .count("bits_mcguire_hughes", mcguire_hughes)
        .count("bits_adjacency", adjacency)
        .number(
            "ratio_mcguire_hughes",
            mcguire_hughes as f64 / shader as f64,
        )
        .number("ratio_adjacency", adjacency as f64 / shader as f64);
    for method in &METHODS {
        // A fresh start keeps one method's buffers out of the next one's count. The compact ones grow with the view.
        subject.renderer.set_mesh(subject.mesh.clone());
        let style = method.style(subject.style);
        let views = if method.bytes.contains("compact") {
            subject.frames
        } else {
            1
        };
        let most = (0..views).try_fold(0, |most, frame| {
            subject
                .renderer
                .draw(&subject.orbiting(frame), &style, subject.size)?;
            Ok(subject.renderer.frame().line_bytes.max(most))
        });
        row = row.count(method.bytes, subject.unless_refused(most)?);
        subject.progress.inc(1);
    }
    Ok(vec![row])
}
