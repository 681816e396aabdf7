use std::{fmt, io::Write};

use flate2::{Compression, write::ZlibEncoder};
use markirovka_core::{Error, MarkingCode, Result};
use pdf_writer::{Chunk, Content, Filter, Name, Rect, Ref, Str};

use crate::{
    Label,
    layout::{Layout, MM_PER_INCH, check_size, dots},
    parallel::in_shares,
};

const CATALOG: Ref = Ref::new(1);
const PAGES: Ref = Ref::new(2);
const FONT: Ref = Ref::new(3);
/// Each page is followed by its content.
const FIRST_PAGE: usize = 4;
const FONT_NAME: Name<'_> = Name(b"F");

const A4_MM: (f64, f64) = (210.0, 297.0);
/// Office printers do not print closer to the edge.
const A4_MARGIN_MM: f64 = 5.0;

/// Pages drawn at a time, which bounds the memory.
const BATCH: usize = 512;

/// Writes labels as a vector PDF, as they come. Its memory grows by 16 bytes a page.
pub struct PdfWriter<W> {
    out: W,
    page: Page,
    /// Codes of a sheet that is not full yet.
    waiting: Vec<MarkingCode>,
    written: u64,
    /// Where each object starts, by its number less one.
    offsets: Vec<u64>,
}

/// A grid of labels, centred on a page.
struct Page {
    label: Label,
    size_mm: (f64, f64),
    columns: u32,
    rows: u32,
}

impl<W: Write> PdfWriter<W> {
    /// A page for each label, in the label's own size.
    pub fn pages(out: W, label: Label) -> Result<Self> {
        Self::begin(
            out,
            Page { label, size_mm: (label.size.width, label.size.height), columns: 1, rows: 1 },
        )
    }

    /// A4 sheets, each with as many labels as fit edge to edge inside a margin of 5 mm.
    pub fn a4(out: W, label: Label) -> Result<Self> {
        let fitting = |sheet: f64, side: f64| ((sheet - 2.0 * A4_MARGIN_MM) / side) as u32;
        let (columns, rows) =
            (fitting(A4_MM.0, label.size.width), fitting(A4_MM.1, label.size.height));
        Self::begin(out, Page { label, size_mm: A4_MM, columns, rows })
    }

    /// Adds the labels of `codes`, drawing them on all cores.
    pub fn add(&mut self, codes: &[MarkingCode]) -> Result<()> {
        let on_a_page = self.page.capacity();
        for codes in codes.chunks(BATCH * on_a_page) {
            self.waiting.extend_from_slice(codes);
            let rest = self.waiting.split_off(self.waiting.len() / on_a_page * on_a_page);
            let full = std::mem::replace(&mut self.waiting, rest);
            self.write_pages(&full)?;
        }
        Ok(())
    }

    /// Ends the document, which must have at least one label, and gives the output back.
    pub fn finish(mut self) -> Result<W> {
        let last = std::mem::take(&mut self.waiting);
        self.write_pages(&last)?;
        let pages = (FIRST_PAGE..=self.offsets.len())
            .step_by(2)
            .map(reference)
            .collect::<Result<Vec<_>>>()?;
        if pages.is_empty() {
            return Err(Error::invalid("a PDF needs at least one label"));
        }
        let (width, height) = (points(self.page.size_mm.0), points(self.page.size_mm.1));
        self.write_object(PAGES, |chunk| {
            let mut tree = chunk.pages(PAGES);
            tree.count(pages.len() as i32)
                .kids(pages)
                .media_box(Rect::new(0.0, 0.0, width, height));
            tree.resources().fonts().pair(FONT_NAME, FONT);
        })?;

        // pdf-writer makes this table only for a document that is all in memory.
        let size = self.offsets.len() + 1;
        write!(self.out, "xref\n0 {size}\n0000000000 65535 f\r\n")?;
        self.offsets.iter().try_for_each(|offset| write!(self.out, "{offset:010} 00000 n\r\n"))?;
        write!(
            self.out,
            "trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n",
            self.written
        )?;
        self.out.flush()?;
        Ok(self.out)
    }

    fn begin(mut out: W, page: Page) -> Result<Self> {
        const HEADER: &[u8] = b"%PDF-1.7\n%\x80\x80\x80\x80\n";
        check_size(page.label.size, page.label.resolution())?;
        if page.capacity() == 0 {
            return Err(Error::invalid("the label is larger than an A4 sheet's printable area"));
        }
        out.write_all(HEADER)?;
        let (written, offsets) = (HEADER.len() as u64, vec![0; FIRST_PAGE - 1]);
        let mut writer = Self { out, page, waiting: Vec::new(), written, offsets };
        writer.write_object(CATALOG, |chunk| {
            let mut catalog = chunk.indirect(CATALOG).dict();
            catalog.pair(Name(b"Type"), Name(b"Catalog")).pair(Name(b"Pages"), PAGES);
            // Scaling would put the modules off the printer's dots.
            catalog
                .insert(Name(b"ViewerPreferences"))
                .dict()
                .pair(Name(b"PrintScaling"), Name(b"None"));
        })?;
        writer.write_object(FONT, |chunk| {
            chunk
                .type1_font(FONT)
                .base_font(Name(b"Courier-Bold"))
                .encoding_predefined(Name(b"WinAnsiEncoding"));
        })?;
        Ok(writer)
    }

    fn write_pages(&mut self, codes: &[MarkingCode]) -> Result<()> {
        let (page, pages) = (&self.page, codes.chunks(self.page.capacity()).collect::<Vec<_>>());
        let contents = in_shares(&pages, |pages| {
            let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
            let pack = |codes: &&[MarkingCode]| {
                packer.write_all(&page.draw(codes)?)?;
                Ok(packer.reset(Vec::new())?)
            };
            pages.iter().map(pack).collect()
        })?;
        for content in contents {
            let (page, stream) =
                (reference(self.offsets.len() + 1)?, reference(self.offsets.len() + 2)?);
            self.offsets.extend([0, 0]);
            self.write_object(page, |chunk| _ = chunk.page(page).parent(PAGES).contents(stream))?;
            self.write_object(stream, |chunk| {
                _ = chunk.stream(stream, &content).filter(Filter::FlateDecode)
            })?;
        }
        Ok(())
    }

    fn write_object(&mut self, id: Ref, write: impl FnOnce(&mut Chunk)) -> Result<()> {
        let mut chunk = Chunk::new();
        write(&mut chunk);
        self.offsets
            .get_mut(id.get() as usize - 1)
            .into_iter()
            .for_each(|offset| *offset = self.written);
        self.written += chunk.len() as u64;
        Ok(self.out.write_all(chunk.as_bytes())?)
    }
}

impl Page {
    fn capacity(&self) -> usize {
        self.columns as usize * self.rows as usize
    }

    fn draw(&self, codes: &[MarkingCode]) -> Result<Vec<u8>> {
        let (label, dpi) = (&self.label, self.label.resolution());
        let corner = |side: f64, page: f64, count: u32, place: u32| {
            dots((page - side * f64::from(count)) / 2.0 + side * f64::from(place), dpi) as f32
        };
        let mut content = Content::new();
        // From here on, lengths are dots from the top left corner, as a printer counts them.
        let dot = 72.0 / dpi as f32;
        content.transform([dot, 0.0, 0.0, -dot, 0.0, points(self.size_mm.1)]);
        for (place, code) in (0..).zip(codes) {
            let left = corner(label.size.width, self.size_mm.0, self.columns, place % self.columns);
            let top = corner(label.size.height, self.size_mm.1, self.rows, place / self.columns);
            draw_label(&mut content, &label.lay_out(code)?, left, top);
        }
        Ok(content.finish().into_vec())
    }
}

fn draw_label(content: &mut Content, layout: &Layout, left: f32, top: f32) {
    let (module, (x, y)) = (layout.module as f32, layout.symbol_at);
    content.save_state().transform([module, 0.0, 0.0, module, left + x as f32, top + y as f32]);
    for (x, y, length) in layout.symbol.runs() {
        content.rect(x as f32, y as f32, length as f32, 1.0);
    }
    content.fill_nonzero().restore_state();
    content.begin_text().set_font(FONT_NAME, layout.font_size());
    for (line, y) in layout.text() {
        let (x, y) = (left + layout.text_at.0 as f32, top + (y + layout.ascent()) as f32);
        content.set_text_matrix([1.0, 0.0, 0.0, -1.0, x, y]).show(Str(line.as_bytes()));
    }
    content.end_text();
}

fn reference(number: usize) -> Result<Ref> {
    number.try_into().map(Ref::new).map_err(|_| Error::invalid("too many pages for one PDF"))
}

fn points(millimetres: f64) -> f32 {
    (millimetres * 72.0 / MM_PER_INCH) as f32
}

impl<W> fmt::Debug for PdfWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PdfWriter({} bytes)", self.written)
    }
}
