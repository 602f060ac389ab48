//! Writes segments and chains as JSON: an object with one list, an item to a line.

use std::io::{self, Write};

use serde::Serialize;

use crate::chains::Chain;
use crate::lines::Segment;
use crate::settings::LineKind;

#[derive(Serialize)]
struct ChainRecord {
    closed: bool,
    kind: LineKind,
    pixels: Vec<[f64; 2]>,
    points: Vec<[f64; 3]>,
    visible: bool,
}

impl ChainRecord {
    fn new(chain: &Chain) -> Self {
        Self {
            closed: chain.closed,
            kind: chain.kind,
            pixels: chain.points.iter().map(|point| point.pixel).collect(),
            points: chain.points.iter().map(|point| point.position).collect(),
            visible: chain.visible,
        }
    }
}

pub(super) fn write_segments(out: &mut dyn Write, segments: &[Segment]) -> io::Result<()> {
    write_list(out, "segments", segments)
}

pub(super) fn write_chains(out: &mut dyn Write, chains: &[Chain]) -> io::Result<()> {
    write_list(out, "chains", chains.iter().map(ChainRecord::new))
}

fn write_list(
    out: &mut dyn Write,
    key: &str,
    items: impl IntoIterator<Item: Serialize>,
) -> io::Result<()> {
    write!(out, "{{\"{key}\": [")?;
    let mut separator = "";
    for item in items {
        write!(out, "{separator}\n  {}", serde_json::to_string(&item)?)?;
        separator = ",";
    }
    writeln!(out, "\n]}}")
}
