//! Letters are drawn as their outlines, so that no font is needed. The text itself lies unseen over
//! them, for search and for copying.

use std::fmt::Write;

use crate::{
    Form,
    font::{self, Segment},
    scene::{Rect, Scene, TextLine, millimetres},
};

pub(crate) fn draw(form: &Form, varying: &Scene) -> String {
    let (width, height) = form.dots();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.3}mm\" height=\"{:.3}mm\" \
         viewBox=\"0 0 {width} {height}\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{}{}</svg>\n",
        millimetres(width, form.dpi),
        millimetres(height, form.dpi),
        elements(varying),
        form.fixed_svg.get_or_init(|| elements(&form.fixed)),
    )
}

fn elements(scene: &Scene) -> String {
    let mut svg = String::new();
    // Writing to a string cannot fail.
    _ = write_elements(&mut svg, scene);
    svg
}

fn write_elements(svg: &mut String, scene: &Scene) -> std::fmt::Result {
    if let Some((place, symbol)) = &scene.matrix {
        let (x, y, module) = (place.x, place.y, place.module);
        write!(
            svg,
            "<path transform=\"translate({x} {y}) scale({module})\" shape-rendering=\"crispEdges\" d=\""
        )?;
        for (x, y, length) in symbol.runs() {
            write!(svg, "M{x} {y}h{length}v1h-{length}z")?;
        }
        svg.push_str("\"/>\n");
    }
    if !scene.rects.is_empty() {
        svg.push_str("<path shape-rendering=\"crispEdges\" d=\"");
        for Rect { x, y, width, height } in &scene.rects {
            write!(svg, "M{x} {y}h{width}v{height}h-{width}z")?;
        }
        svg.push_str("\"/>\n");
    }
    scene.lines.iter().try_for_each(|line| write_line(svg, line))
}

fn write_line(svg: &mut String, line: &TextLine) -> std::fmt::Result {
    svg.push_str("<path d=\"");
    for segment in font::outline(line) {
        match segment {
            Segment::Move((x, y)) => write!(svg, "M{x:.1} {y:.1}"),
            Segment::Line((x, y)) => write!(svg, "L{x:.1} {y:.1}"),
            Segment::Curve((control_x, control_y), (x, y)) => {
                write!(svg, "Q{control_x:.1} {control_y:.1} {x:.1} {y:.1}")
            }
        }?;
    }
    let text = line.text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let TextLine { x, baseline, size, .. } = line;
    writeln!(
        svg,
        "\"/>\n<text x=\"{x}\" y=\"{baseline}\" font-size=\"{size:.1}\" fill-opacity=\"0\">{text}</text>"
    )
}
