//! The faces and lines of a `mesh`.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::document::{Document, indices};
use super::sources;
use crate::base::limits;
use crate::model::fault::Fault;
use crate::model::mesh::{Facts, PackedNormal, Soup};
use crate::read::xml::Element;

const PRIMITIVES: &[&str] = &[
    "triangles",
    "polylist",
    "polygons",
    "tristrips",
    "trifans",
    "lines",
    "linestrips",
];

/// The soup, and for each of its parts the symbol of its material.
pub(super) fn read(document: &Document, mesh: &Element) -> Result<(Soup, Vec<String>), Fault> {
    let Some(vertices) = mesh.find(&["vertices"]) else {
        return Err(mesh.tag.fault("has no vertices"));
    };
    let Some(position) = input(vertices, "POSITION") else {
        return Err(vertices.tag.fault("has no POSITION"));
    };
    let source = document.require("source", &position.tag, "source")?;
    let mut soup = Soup {
        positions: sources::read(document, source)?,
        ..Soup::default()
    };
    soup.check_positions()
        .map_err(|fault| fault.at(source.tag.line))?;

    let mut symbols = Vec::new();
    let mut parts = FxHashMap::default();
    let mut normals_by_source = FxHashMap::default();
    for element in mesh
        .children
        .iter()
        .filter(|it| PRIMITIVES.contains(&it.tag.name()))
    {
        let part = *parts
            .entry(element.tag.string("material"))
            .or_insert_with_key(|symbol| {
                symbols.push(symbol.clone());
                symbols.len() as u32 - 1
            });
        let mut normals: &[PackedNormal] = &[];
        if let Some(input) = input(element, "NORMAL").or_else(|| input(vertices, "NORMAL")) {
            normals = normals_by_source
                .entry(input.tag.string("source"))
                .or_insert_with(|| read_normals(document, input).unwrap_or_default());
        }
        let mut primitive = Primitive {
            layout: Layout::of(element)?,
            normals,
            part,
            soup: &mut soup,
        };
        primitive.read(element)?;
    }
    Ok((soup, symbols))
}

fn input<'a>(owner: &'a Element, semantic: &str) -> Option<&'a Element<'a>> {
    owner
        .all("input")
        .find(|it| it.tag.string("semantic") == semantic)
}

/// `None` for a fault, which stops nothing.
fn read_normals(document: &Document, input: &Element) -> Option<Vec<PackedNormal>> {
    let vectors = sources::read(document, document.find("source", &input.tag, "source")?).ok()?;
    Some(vectors.into_iter().map(PackedNormal::new).collect())
}

/// Where a corner's indices are among its `stride`.
struct Layout {
    stride: usize,
    vertex: usize,
    normal: usize,
}

impl Layout {
    fn of(primitive: &Element) -> Result<Self, Fault> {
        let offset = |input: &Element| Ok::<_, Fault>(input.tag.index("offset")?.unwrap_or(0));
        let mut stride = 1;
        for input in primitive.all("input") {
            stride = stride.max(offset(input)? + 1);
        }
        let Some(vertex) = input(primitive, "VERTEX") else {
            return Err(primitive.tag.fault("has no VERTEX input"));
        };
        Ok(Self {
            stride,
            vertex: offset(vertex)?,
            normal: offset(input(primitive, "NORMAL").unwrap_or(vertex))?,
        })
    }
}

#[derive(Clone, Copy)]
struct Corner {
    vertex: u32,
    normal: PackedNormal,
}

struct Primitive<'a> {
    layout: Layout,
    normals: &'a [PackedNormal],
    part: u32,
    soup: &'a mut Soup,
}

impl Primitive<'_> {
    fn read(&mut self, element: &Element) -> Result<(), Fault> {
        for list in element.all("p") {
            let corners = self.corners(list)?;
            match element.tag.name() {
                "triangles" => self.add_polygons(
                    &corners,
                    std::iter::repeat_n(3, corners.len().div_ceil(3)),
                    list,
                )?,
                "polylist" => {
                    let counts = element
                        .find(&["vcount"])
                        .ok_or_else(|| element.tag.fault("has no `vcount`"))?;
                    self.add_polygons(&corners, indices(counts)?, list)?;
                }
                "polygons" => self.add_polygon(&corners)?,
                "tristrips" => self.add_strip(&corners)?,
                "trifans" => {
                    for pair in corners.windows(2).skip(1) {
                        self.add_polygon(&[corners[0], pair[0], pair[1]])?;
                    }
                }
                "lines" => {
                    for pair in corners.chunks(2) {
                        self.add_polyline(pair);
                    }
                }
                _ => self.add_polyline(&corners),
            }
        }
        for pierced in element.all("ph") {
            self.add_pierced(pierced)?;
        }
        Ok(())
    }

    fn corners(&self, list: &Element) -> Result<Vec<Corner>, Fault> {
        let indices = indices(list)?;
        let records = indices.chunks_exact(self.layout.stride);
        if !records.remainder().is_empty() {
            return Err(list.tag.fault("ends inside a corner"));
        }
        let count = self.soup.positions.len();
        let mut corners = Vec::with_capacity(records.len());
        for record in records {
            let vertex = record[self.layout.vertex];
            if !(0..count as i64).contains(&vertex) {
                return Err(list.tag.fault(format!(
                    "names vertex {vertex}, but there are only {count} (counted from 0)"
                )));
            }
            let normal = self.normals.get(record[self.layout.normal] as usize);
            corners.push(Corner {
                vertex: vertex as u32,
                normal: normal.copied().unwrap_or_default(),
            });
        }
        Ok(corners)
    }

    fn add_polygons(
        &mut self,
        mut corners: &[Corner],
        counts: impl IntoIterator<Item = i64>,
        list: &Element,
    ) -> Result<(), Fault> {
        for count in counts {
            let polygon = corners.split_off(..count as usize);
            self.add_polygon(polygon.ok_or_else(|| list.tag.fault("ends inside a face"))?)?;
        }
        Ok(())
    }

    fn add_polygon(&mut self, corners: &[Corner]) -> Result<(), Fault> {
        let vertices: Vec<u32> = corners.iter().map(|corner| corner.vertex).collect();
        let normals: Vec<PackedNormal> = corners.iter().map(|corner| corner.normal).collect();
        self.soup
            .add_polygon_with_normals(&vertices, &normals, Facts::of_part(self.part))
    }

    fn add_strip(&mut self, corners: &[Corner]) -> Result<(), Fault> {
        let places: Vec<u32> = (0..corners.len() as u32).collect();
        for triangle in Soup::strip_triangles(&places) {
            self.add_polygon(&triangle.map(|place| corners[place as usize]))?;
        }
        Ok(())
    }

    fn add_polyline(&mut self, corners: &[Corner]) {
        let vertices: Vec<u32> = corners.iter().map(|corner| corner.vertex).collect();
        self.soup.add_polyline(&vertices, self.part);
    }

    /// A flat polygon with holes, as SketchUp writes a wall with windows.
    fn add_pierced(&mut self, polygon: &Element) -> Result<(), Fault> {
        let Some(outline) = polygon.find(&["p"]) else {
            return Ok(());
        };
        let mut corners = self.corners(outline)?;
        let mut hole_starts = Vec::new();
        let outer = corners.len();
        for hole in polygon.all("h") {
            let hole = self.corners(hole)?;
            if hole.len() >= 3 {
                hole_starts.push(corners.len() as u32);
                corners.extend(hole);
            }
        }
        Fault::check_limit(
            corners.len() as u64,
            limits::CONCAVE_CORNERS,
            "corners of one polygon",
        )?;
        let points: Vec<DVec3> = corners
            .iter()
            .map(|it| self.soup.positions[it.vertex as usize])
            .collect();
        let area = |[a, b, c]: [usize; 3]| (points[b] - points[a]).cross(points[c] - points[a]);
        let total: DVec3 = (2..outer).map(|last| area([0, last - 1, last])).sum();
        let Some(normal) = total.try_normalize() else {
            return Ok(());
        };
        let (u, v) = normal.any_orthonormal_pair();
        let flat = points
            .iter()
            .map(|&point| [u, v].map(|axis| axis.dot(point - points[0])));
        let mut triangles = Vec::new();
        earcut::Earcut::new().earcut(flat, &hole_starts, &mut triangles);
        for triangle in triangles.chunks_exact(3) {
            let mut places = [0, 1, 2].map(|corner| triangle[corner] as usize);
            if area(places).dot(normal) < 0.0 {
                places.reverse();
            }
            self.add_polygon(&places.map(|place| corners[place]))?;
        }
        self.soup.repairs.triangulated_polygons += 1;
        Ok(())
    }
}
