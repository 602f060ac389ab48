//! PDF files, as poppler reads them.

use crate::support::*;

fn rasterised(shell: &Shell) -> Picture {
    shell.tool(
        "pdftoppm",
        &["-r", "96", "-png", "-singlefile", "a.pdf", "pdf"],
    );
    read_png(shell.path("pdf.png"))
}

#[test]
fn the_pdf_lies_on_the_png() {
    let shell = Shell::new();
    for flags in [
        "shape:mushroom",
        "shape:torus --width 5 --width-from curvature --surface #444",
        "shape:cone --views front,top --hidden dashed --border --dimensions --title Cone",
    ] {
        let line = format!("--size 400x300 --depth-scale off {flags}");
        shell.run(&format!("render {line} -o a.pdf"));
        let share = overlap(&rasterised(&shell), &shell.render(&line));
        assert!(share > 0.98, "{flags}: {share}");
    }
}

#[test]
fn a_page_has_its_size_and_colours_and_real_curves() {
    let shell = Shell::new();
    let line = "render shape:knot --page 4x3in --background #ffe080 --ink #0000ff --width 6";
    let bytes = shell.output(line, "a.pdf");
    assert_eq!(bytes, shell.output(line, "b.pdf"));
    assert!(shell.tool("pdfinfo", &["a.pdf"]).contains("288 x 216 pts"));
    let picture = rasterised(&shell);
    assert_color(pixel(&picture, [2.0, 2.0]), [255, 224, 128], 2, "the paper");
    assert!(places_where(&picture, |pixel| pixel == [0, 0, 255, 255]).len() > 1000);

    let redrawn = shell.tool("pdftocairo", &["-svg", "a.pdf", "-"]);
    assert!(redrawn.matches(" C ").count() > 10, "{redrawn}");
    assert!(String::from_utf8_lossy(&bytes).contains("/Name (contour)"));
}

#[test]
fn more_letters_than_one_font_holds_can_all_be_copied() {
    let shell = Shell::new();
    let letters: Vec<char> = ('\u{4e00}'..).take(300).collect();
    let mut layer = export::Annotation::new("notes", Color([0; 3]), 1.0);
    for (row, letters) in (1..).zip(letters.chunks(30)) {
        let at = [10.0, 20.0 * f64::from(row)];
        layer
            .texts
            .push(export::Text::new(String::from_iter(letters), at, 8.0));
    }
    let mut sheet = export::Sheet::default();
    sheet.annotations.push(layer);
    let mut drawing = Drawing::default();
    drawing.size = [400, 300];
    export::vector(shell.path("a.pdf"), &drawing, &Style::default(), &sheet).unwrap();
    let copied = shell.tool("pdftotext", &["-raw", "a.pdf", "-"]);
    assert_eq!(
        String::from_iter(copied.split_whitespace()),
        String::from_iter(letters)
    );
}
