use crate::layout::{Layout, MM_PER_INCH};

pub(crate) fn draw(layout: &Layout) -> String {
    let Layout { width, height, module, symbol_at: (left, top), .. } = layout;
    let millimetres = |dots: &u32| f64::from(*dots) * MM_PER_INCH / f64::from(layout.dpi);
    let runs = layout.symbol.runs().map(|(x, y, length)| format!("M{x} {y}h{length}v1h-{length}z"));
    let text = layout.text().map(|(line, top)| {
        let line = line.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        format!("<text x=\"{}\" y=\"{}\">{line}</text>", layout.text_at.0, top + layout.ascent())
    });
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.3}mm\" height=\"{:.3}mm\" \
         viewBox=\"0 0 {width} {height}\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n\
         <path transform=\"translate({left} {top}) scale({module})\" shape-rendering=\"crispEdges\" d=\"{}\"/>\n\
         <g font-family=\"Courier, monospace\" font-weight=\"bold\" font-size=\"{:.1}\">{}</g>\n\
         </svg>\n",
        millimetres(width),
        millimetres(height),
        runs.collect::<String>(),
        layout.font_size(),
        text.collect::<String>(),
    )
}
