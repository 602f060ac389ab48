//! The header, tables, blocks and objects that a CAD program wants round the entities.

use glam::{DVec2, Vec3};

use super::groups::{Groups, Handle};
use super::space::Space;
use crate::settings::Color;
use crate::write::page::{Layer, MILLIMETRES_A_PIXEL, Page, Paint};

/// The objects that others name.
pub(super) const MODEL_SPACE: Handle = Handle(1);
const PAPER_SPACE: Handle = Handle(2);
const ROOT: Handle = Handle(3);
const GROUPS: Handle = Handle(4);
const PLOT_STYLES: Handle = Handle(5);
const NORMAL_PLOT_STYLE: Handle = Handle(6);
pub(super) const FIRST_FREE: Handle = Handle(16);

const SPACES: [(&str, Handle); 2] = [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)];

/// The only widths that there are, in hundredths of a millimetre.
const LINE_WEIGHTS: [u8; 23] = [
    5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211,
];

/// The colours from index 1 on.
const PALETTE: [u32; 9] = [
    0xff0000, 0xffff00, 0x00ff00, 0x00ffff, 0x0000ff, 0xff00ff, 0x000000, 0x808080, 0xc0c0c0,
];
/// It is black on paper, and white on a dark screen.
const INK: usize = 7;

pub(super) fn color_index(color: Color) -> usize {
    let distance = |index: &usize| {
        let entry = Color::hex(PALETTE[index - 1]).rgb();
        Vec3::from(entry).distance(color.rgb().into())
    };
    let nearest = (1..=PALETTE.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.unwrap_or(INK)
}

/// The bottom left and top right of the page.
fn extents(page: &Page, space: &Space) -> [DVec2; 2] {
    [DVec2::Y, DVec2::X].map(|corner| space.point(corner * page.size - page.origin))
}

pub(super) fn header(page: &Page, space: &Space, next_handle: Handle) -> Groups {
    let [low, high] = extents(page, space);
    let mut out = Groups::new(next_handle);
    out.begin_section("HEADER");
    out.add(9, "$ACADVER").add(1, "AC1015");
    out.add(9, "$DWGCODEPAGE").add(3, "ANSI_1252");
    out.add(9, "$HANDSEED").add(5, next_handle);
    out.add(9, "$INSUNITS").add(70, space.unit_code);
    out.add(9, "$MEASUREMENT")
        .add(70, u8::from(space.is_metric()));
    out.add(9, "$EXTMIN").point_3d(10, low);
    out.add(9, "$EXTMAX").point_3d(10, high);
    out.end_section();
    out.begin_section("CLASSES").end_section();
    out
}

struct Table<'a> {
    out: &'a mut Groups,
    kind: &'static str,
    handle: Handle,
}

impl<'a> Table<'a> {
    fn begin(out: &'a mut Groups, kind: &'static str, records: usize) -> Self {
        let handle = out.new_handle();
        out.add(0, "TABLE").add(2, kind);
        out.add(5, handle).add(330, Handle::NONE);
        out.add(100, "AcDbSymbolTable").add(70, records);
        Self { out, kind, handle }
    }

    /// Starts a record, with no flags.
    fn record(&mut self, class: &str, name: &str) -> &mut Groups {
        let handle = self.out.new_handle();
        self.record_at(handle, class, name).add(70, 0)
    }

    fn record_at(&mut self, handle: Handle, class: &str, name: &str) -> &mut Groups {
        self.out.begin_object(self.kind, handle, self.handle);
        self.out.add(100, "AcDbSymbolTableRecord");
        self.out
            .add(100, format!("AcDb{class}TableRecord"))
            .add(2, name)
    }

    fn end(self) {
        self.out.add(0, "ENDTAB");
    }
}

pub(super) fn add_tables(out: &mut Groups, page: &Page, space: &Space) {
    out.begin_section("TABLES");
    add_viewport(out, page, space);
    add_line_types(out, page, space);
    add_layers(out, page);

    let mut styles = Table::begin(out, "STYLE", 1);
    let style = styles.record("TextStyle", "Standard");
    style.add(40, 0).add(41, 1).add(50, 0).add(71, 0).add(42, 1);
    style.add(3, "arial.ttf").add(4, "");
    styles.end();

    Table::begin(out, "VIEW", 0).end();
    Table::begin(out, "UCS", 0).end();

    let mut applications = Table::begin(out, "APPID", 1);
    applications.record("RegApp", "ACAD");
    applications.end();

    let dimension_styles = Table::begin(out, "DIMSTYLE", 0);
    dimension_styles.out.add(100, "AcDbDimStyleTable");
    dimension_styles.end();

    let mut blocks = Table::begin(out, "BLOCK_RECORD", SPACES.len());
    for (name, handle) in SPACES {
        blocks.record_at(handle, "Block", name);
    }
    blocks.end();
    out.end_section();
}

/// So that the file opens with the page in view.
fn add_viewport(out: &mut Groups, page: &Page, space: &Space) {
    let [low, high] = extents(page, space);
    let mut table = Table::begin(out, "VPORT", 1);
    let viewport = table.record("Viewport", "*Active");
    viewport.point(10, DVec2::ZERO).point(11, DVec2::ONE);
    viewport.point(12, low.midpoint(high));
    viewport.point(16, DVec2::ZERO).add(36, 1);
    viewport
        .add(40, high.y - low.y)
        .add(41, page.size.x / page.size.y);
    table.end();
}

fn dashes_of(layer: &Layer) -> Option<[f64; 2]> {
    match layer.paint {
        Paint::Stroke { dashes, .. } => dashes,
        Paint::FillNonZero | Paint::FillEvenOdd => None,
    }
}

/// A dashed layer has one of its own name.
fn add_line_types(out: &mut Groups, page: &Page, space: &Space) {
    const SOLID: [&str; 3] = ["ByBlock", "ByLayer", "Continuous"];
    let dashed = page.layers.iter().filter_map(dashes_of).count();
    let mut table = Table::begin(out, "LTYPE", SOLID.len() + dashed);
    for name in SOLID {
        let line_type = table.record("Linetype", name);
        line_type.add(3, "").add(72, b'A').add(73, 0).add(40, 0);
    }
    for layer in &page.layers {
        let Some(dashes) = dashes_of(layer) else {
            continue;
        };
        let [dash, gap] = dashes.map(|length| space.length(length));
        let line_type = table.record("Linetype", &layer.name);
        line_type.add(3, "_ _ _ _").add(72, b'A');
        line_type.add(73, 2).add(40, dash + gap);
        line_type.add(49, dash).add(74, 0).add(49, -gap).add(74, 0);
    }
    table.end();
}

fn add_layers(out: &mut Groups, page: &Page) {
    let unused = Layer::new("0", Color::BLACK, Paint::FillNonZero);
    let mut table = Table::begin(out, "LAYER", 1 + page.layers.len());
    for layer in std::iter::once(&unused).chain(&page.layers) {
        let mut color = color_index(layer.color);
        let mut weight = LINE_WEIGHTS[0];
        if let Paint::Stroke { width, .. } = layer.paint {
            let wanted = 100.0 * MILLIMETRES_A_PIXEL * width;
            let miss = |weight: &u8| (f64::from(*weight) - wanted).abs() as u32;
            weight = LINE_WEIGHTS.into_iter().min_by_key(miss).unwrap_or(weight);
            if layer.color == Color::WHITE {
                color = INK;
            }
        }
        let line_type = match dashes_of(layer) {
            Some(_) => &layer.name,
            None => "Continuous",
        };
        let record = table.record("Layer", &layer.name);
        record.add(62, color).add(6, line_type);
        record.add(370, weight).add(390, NORMAL_PLOT_STYLE);
    }
    table.end();
}

pub(super) fn add_blocks(out: &mut Groups) {
    out.begin_section("BLOCKS");
    for (name, record) in SPACES {
        let begin = out.new_handle();
        out.begin_object("BLOCK", begin, record);
        out.add(100, "AcDbEntity").add(8, "0");
        out.add(100, "AcDbBlockBegin").add(2, name).add(70, 0);
        out.point_3d(10, DVec2::ZERO).add(3, name).add(1, "");
        let end = out.new_handle();
        out.begin_object("ENDBLK", end, record);
        out.add(100, "AcDbEntity").add(8, "0");
        out.add(100, "AcDbBlockEnd");
    }
    out.end_section();
}

pub(super) fn add_objects(out: &mut Groups) {
    out.begin_section("OBJECTS");
    out.begin_object("DICTIONARY", ROOT, Handle::NONE);
    out.add(100, "AcDbDictionary");
    out.add(3, "ACAD_GROUP").add(350, GROUPS);
    out.add(3, "ACAD_PLOTSTYLENAME").add(350, PLOT_STYLES);

    out.begin_object("DICTIONARY", GROUPS, ROOT);
    out.add(100, "AcDbDictionary");

    out.begin_object("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT);
    out.add(100, "AcDbDictionary");
    out.add(3, "Normal").add(350, NORMAL_PLOT_STYLE);
    out.add(100, "AcDbDictionaryWithDefault")
        .add(340, NORMAL_PLOT_STYLE);
    out.begin_object("ACDBPLACEHOLDER", NORMAL_PLOT_STYLE, PLOT_STYLES);
    out.end_section();
}
