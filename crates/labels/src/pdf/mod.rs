mod content;
mod embed;
mod page;

use std::{fmt, io::Write};

use content::{FONT_NAME, UsedGlyphs};
use flate2::{Compression, write::ZlibEncoder};
use markirovka_core::{Error, MarkingCode, Result};
pub use page::A4;
use page::Page;
use pdf_writer::{Chunk, Content, Filter, Name, Rect, Ref};

use crate::{
    Form, Item, Label,
    parallel::in_shares,
    scene::{MM_PER_INCH, Scene, Size, check_size, dots},
};

const CATALOG: Ref = Ref::new(1);
const PAGES: Ref = Ref::new(2);
/// What all labels share, drawn once.
const FIXED: Ref = Ref::new(3);
const FIXED_NAME: Name<'_> = Name(b"X");
const FONT: [Ref; 6] =
    [Ref::new(4), Ref::new(5), Ref::new(6), Ref::new(7), Ref::new(8), Ref::new(9)];
/// Each page is followed by its content.
const FIRST_PAGE: usize = 10;

/// Labels drawn at a time, which bounds the memory.
const BATCH: usize = 1_024;

/// Writes labels as a vector PDF, as they come. Its memory grows by 16 bytes a page.
pub struct PdfWriter<W> {
    out: W,
    drawing: Drawing,
    /// The positions of a sheet that is not full yet. `None` stays empty.
    waiting: Vec<Option<Item>>,
    added: u64,
    used: UsedGlyphs,
    written: u64,
    /// Where each object starts, by its number less one.
    offsets: Vec<u64>,
}

struct Drawing {
    labels: Labels,
    page: Page,
}

enum Labels {
    /// Laid out for each code, so that they may be of any products.
    Plain(Label),
    Form(Box<Form>),
}

impl<W: Write> PdfWriter<W> {
    /// A page for each plain label, in the label's own size.
    pub fn pages(out: W, label: Label) -> Result<Self> {
        Self::begin(out, Labels::Plain(label), None)
    }

    /// A4 sheets of plain labels, each with as many as fit edge to edge inside a margin of 5 mm.
    pub fn a4(out: W, label: Label) -> Result<Self> {
        Self::begin(out, Labels::Plain(label), Some(A4::default()))
    }

    /// Labels on `form`: on A4 sheets, or with no `sheet` a page for each.
    pub fn of_form(out: W, form: Form, sheet: Option<A4>) -> Result<Self> {
        Self::begin(out, Labels::Form(Box::new(form)), sheet)
    }

    /// Adds the labels of `codes`, numbered on from the last, drawing them on all cores.
    pub fn add(&mut self, codes: &[MarkingCode]) -> Result<()> {
        for codes in codes.chunks(BATCH) {
            let numbered = codes.iter().cloned().zip(self.added + 1..);
            self.add_items(
                &numbered.map(|(code, number)| Item::unit(code, number)).collect::<Vec<_>>(),
            )?;
        }
        Ok(())
    }

    /// Adds the labels of `items`, drawing them on all cores.
    pub fn add_items(&mut self, items: &[Item]) -> Result<()> {
        let on_a_page = self.drawing.page.capacity();
        for items in items.chunks(BATCH) {
            self.added += items.len() as u64;
            self.waiting.extend(items.iter().cloned().map(Some));
            let rest = self.waiting.split_off(self.waiting.len() / on_a_page * on_a_page);
            let full = std::mem::replace(&mut self.waiting, rest);
            self.write_pages(&full)?;
        }
        Ok(())
    }

    /// Ends the document, which must have at least one label, and gives the output back.
    pub fn finish(mut self) -> Result<W> {
        if self.added == 0 {
            return Err(Error::invalid("a PDF needs at least one label"));
        }
        let last = std::mem::take(&mut self.waiting);
        self.write_pages(&last)?;
        self.write_fixed()?;
        for (id, chunk) in embed::objects(FONT, &self.used)? {
            self.write_object(id, |own| *own = chunk)?;
        }
        let pages = (FIRST_PAGE..=self.offsets.len()).step_by(2).map(reference);
        let pages = pages.collect::<Result<Vec<_>>>()?;
        let Size { width, height } = self.drawing.page.size;
        self.write_object(PAGES, |chunk| {
            let mut tree = chunk.pages(PAGES);
            tree.count(pages.len() as i32).kids(pages).media_box(Rect::new(
                0.0,
                0.0,
                points(width),
                points(height),
            ));
            let mut resources = tree.resources();
            resources.fonts().pair(FONT_NAME, FONT[0]);
            resources.x_objects().pair(FIXED_NAME, FIXED);
        })?;

        // pdf-writer makes this table only for a document that is all in memory.
        let size = self.offsets.len() + 1;
        write!(self.out, "xref\n0 {size}\n0000000000 65535 f\r\n")?;
        for offset in &self.offsets {
            write!(self.out, "{offset:010} 00000 n\r\n")?;
        }
        write!(
            self.out,
            "trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n",
            self.written
        )?;
        self.out.flush()?;
        Ok(self.out)
    }

    fn begin(mut out: W, labels: Labels, sheet: Option<A4>) -> Result<Self> {
        const HEADER: &[u8] = b"%PDF-1.7\n%\x80\x80\x80\x80\n";
        let (size, dpi) = labels.size_and_dpi();
        check_size(size, dpi)?;
        let page = match sheet {
            Some(sheet) => Page::of_sheet(size, sheet)?,
            None => Page::of_one(size),
        };
        out.write_all(HEADER)?;
        let mut writer = Self {
            out,
            waiting: vec![None; page.skipped],
            drawing: Drawing { labels, page },
            added: 0,
            used: UsedGlyphs::new(),
            written: HEADER.len() as u64,
            offsets: vec![0; FIRST_PAGE - 1],
        };
        writer.write_object(CATALOG, |chunk| {
            let mut catalog = chunk.indirect(CATALOG).dict();
            catalog.pair(Name(b"Type"), Name(b"Catalog")).pair(Name(b"Pages"), PAGES);
            // Scaling would put the modules off the printer's dots.
            catalog
                .insert(Name(b"ViewerPreferences"))
                .dict()
                .pair(Name(b"PrintScaling"), Name(b"None"));
        })?;
        Ok(writer)
    }

    fn write_fixed(&mut self) -> Result<()> {
        let mut content = Content::new();
        match &self.drawing.labels {
            Labels::Plain(_) => content::draw(&mut content, &Scene::default(), &mut self.used),
            Labels::Form(form) => content::draw(&mut content, &form.fixed, &mut self.used),
        }
        let (size, dpi) = self.drawing.labels.size_and_dpi();
        let bounds =
            Rect::new(0.0, 0.0, dots(size.width, dpi) as f32, dots(size.height, dpi) as f32);
        let content = content.finish();
        self.write_object(FIXED, |chunk| {
            chunk
                .form_xobject(FIXED, &content)
                .bbox(bounds)
                .resources()
                .fonts()
                .pair(FONT_NAME, FONT[0]);
        })
    }

    fn write_pages(&mut self, positions: &[Option<Item>]) -> Result<()> {
        let drawing = &self.drawing;
        let pages: Vec<_> = positions.chunks(drawing.page.capacity()).collect();
        let shares = in_shares(&pages, |pages| {
            let mut used = UsedGlyphs::new();
            let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
            let mut contents = Vec::new();
            for positions in pages {
                packer.write_all(&drawing.draw(positions, &mut used)?)?;
                contents.push(packer.reset(Vec::new())?);
            }
            Ok(vec![(contents, used)])
        })?;
        for (contents, used) in shares {
            self.used.extend(used);
            for content in contents {
                let page = reference(self.offsets.len() + 1)?;
                let stream = reference(self.offsets.len() + 2)?;
                self.offsets.extend([0, 0]);
                self.write_object(page, |chunk| {
                    _ = chunk.page(page).parent(PAGES).contents(stream)
                })?;
                self.write_object(stream, |chunk| {
                    _ = chunk.stream(stream, &content).filter(Filter::FlateDecode)
                })?;
            }
        }
        Ok(())
    }

    fn write_object(&mut self, id: Ref, write: impl FnOnce(&mut Chunk)) -> Result<()> {
        let mut chunk = Chunk::new();
        write(&mut chunk);
        if let Some(offset) = self.offsets.get_mut(id.get() as usize - 1) {
            *offset = self.written;
        }
        self.written += chunk.len() as u64;
        Ok(self.out.write_all(chunk.as_bytes())?)
    }
}

impl Labels {
    fn size_and_dpi(&self) -> (Size, u32) {
        match self {
            Self::Plain(label) => (label.size, label.resolution()),
            Self::Form(form) => (form.size, form.dpi),
        }
    }
}

impl Drawing {
    fn draw(&self, positions: &[Option<Item>], used: &mut UsedGlyphs) -> Result<Vec<u8>> {
        let (_, dpi) = self.labels.size_and_dpi();
        let mut content = Content::new();
        // From here on, lengths are dots from the top left corner, as a printer counts them.
        let dot = 72.0 / dpi as f32;
        content.transform([dot, 0.0, 0.0, -dot, 0.0, points(self.page.size.height)]);
        for (position, item) in positions.iter().enumerate() {
            let Some(item) = item else { continue };
            let (left, top) = self.page.corner(position);
            content.save_state().transform([
                1.0,
                0.0,
                0.0,
                1.0,
                dots(left, dpi) as f32,
                dots(top, dpi) as f32,
            ]);
            let scene = match (&self.labels, item.code()) {
                (Labels::Plain(label), Some(code)) => label.form(code, dpi)?.varying(item)?,
                (Labels::Plain(_), None) => {
                    return Err(Error::invalid("a plain label needs a marking code"));
                }
                (Labels::Form(form), _) => {
                    content.x_object(FIXED_NAME);
                    form.varying(item)?
                }
            };
            content::draw(&mut content, &scene, used);
            content.restore_state();
        }
        Ok(content.finish().into_vec())
    }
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
