//! A closed surface for each label of a label map, from the net of their borders.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::label_net::Net;
use super::{Volume, cubes};
use crate::base::error::Result;
use crate::model::fault::Fault;
use crate::model::mesh::{Conventions, Mesh, Part, Soup};

/// A quad round one edge of the grid.
#[derive(Clone, Copy)]
struct Border {
    /// The node whose cell has the edge at its last corner.
    node: u32,
    axis: u8,
    /// Whether the label is at the edge's lower end.
    faces_up: bool,
}

impl Volume {
    /// A smooth, closed surface round each value but 0, as a part that has the label's name in the
    /// file or else `labelN`. Where two labels meet on the outside, their border is a marked line.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) unless the samples are whole numbers from 0 up, and
    /// [`Error::Limit`](crate::Error::Limit) past the [`limits`](crate::limits).
    pub fn label_surfaces(&self) -> Result<Mesh> {
        self.clean_label_surfaces()
            .map_err(|fault| fault.of("the volume"))
    }

    fn clean_label_surfaces(&self) -> Result<Mesh, Fault> {
        let mut soup = Soup {
            is_generated: true,
            is_exact: true,
            conventions: Conventions {
                unit: self.unit,
                ..Conventions::Z_UP
            },
            ..Soup::default()
        };
        let layers = match &*self.labelling.layers {
            [] => std::slice::from_ref(self),
            layers => layers,
        };
        for (index, layer) in layers.iter().enumerate() {
            if !layer.holds_whole_numbers() {
                return Err(Fault::new(
                    "is no label map, as not all of its samples are whole numbers from 0 up",
                ));
            }
            let net = Net::new(layer)?;
            let places = net.smoothed(layer);
            let positions: Vec<DVec3> = places.into_iter().map(|it| layer.position(it)).collect();
            for (label, borders) in borders_by_label(&net) {
                let mut surface = Surface {
                    net: &net,
                    positions: &positions,
                    label,
                    part: soup.add_part(self.part(index, label, soup.parts.len() as u32)),
                    vertices: FxHashMap::default(),
                };
                for border in borders {
                    surface.add(border, &mut soup)?;
                }
            }
        }
        if soup.parts.is_empty() {
            return Err(Fault::new("has no label, as all of its samples are 0"));
        }
        soup.repairs.triangulated_polygons = 0;
        soup.into_mesh()
    }

    fn part(&self, layer: usize, value: u32, object: u32) -> Part {
        let mut labels = self.labelling.named.iter();
        let mut part = match labels.find(|label| label.layer == layer && label.value == value) {
            Some(label) => Part {
                color: label.color,
                ..Part::named(&label.name)
            },
            None => Part::named(&format!("label{value}")),
        };
        part.object = object;
        part.region.object = object;
        part
    }
}

fn borders_by_label(net: &Net) -> BTreeMap<u32, Vec<Border>> {
    const LAST_CORNER: usize = 7;
    let mut borders = BTreeMap::<u32, Vec<Border>>::new();
    for (node, index) in net.nodes.iter().zip(0..) {
        for axis in 0..3 {
            let lower = node.labels[LAST_CORNER ^ 1 << axis];
            let upper = node.labels[LAST_CORNER];
            for (label, faces_up) in [(lower, true), (upper, false)] {
                if lower != upper && label != 0 {
                    let border = Border {
                        node: index,
                        axis,
                        faces_up,
                    };
                    borders.entry(label).or_default().push(border);
                }
            }
        }
    }
    borders
}

/// That of one label, as it is added to a soup.
struct Surface<'a> {
    net: &'a Net,
    /// Of the nodes.
    positions: &'a [DVec3],
    label: u32,
    part: u32,
    /// By node and sheet. Two sheets that pass through one cell only touch there.
    vertices: FxHashMap<(usize, u8), u32>,
}

impl Surface<'_> {
    fn add(&mut self, border: Border, soup: &mut Soup) -> Result<(), Fault> {
        let axis = usize::from(border.axis);
        let [u, v] = [1, 2].map(|step| (axis + step) % 3);
        let first = border.node as usize;
        let along_u = self.net.next(first, u);
        let along_v = self.net.next(first, v);
        let nodes = [first, along_u, self.net.next(along_u, v), along_v];
        // The edge's number in each of the four cells.
        let edges = [3, 2, 0, 1].map(|place| 4 * axis + place);
        let mut quad = [0, 1, 2, 3].map(|corner| self.vertex(nodes[corner], edges[corner], soup));

        // Each side of the quad, with the cell face that it passes through.
        for (side, node, across) in [
            (0, first, u),
            (1, along_u, v),
            (2, along_v, u),
            (3, first, v),
        ] {
            if self.net.nodes[node].variety_of_face(across, 1) > 2 {
                soup.add_polyline(&[quad[side], quad[(side + 1) % 4]], self.part);
            }
        }
        if !border.faces_up {
            quad.reverse();
        }
        soup.add_polygon(&quad, self.part)
    }

    fn vertex(&mut self, node: usize, edge: usize, soup: &mut Soup) -> u32 {
        let mut inside = 0;
        for (corner, &label) in self.net.nodes[node].labels.iter().enumerate() {
            inside |= usize::from(label == self.label) << corner;
        }
        let sheet = cubes::sheets()[inside][edge];
        *self.vertices.entry((node, sheet)).or_insert_with(|| {
            soup.positions.push(self.positions[node]);
            soup.positions.len() as u32 - 1
        })
    }
}
