use std::sync::OnceLock;

use markirovka_core::{Error, Result};

use crate::{
    Design, Fields, Item, Symbol,
    design::{MatrixPart, Parts},
    linear::{self, Gs1Data},
    paragraph::TextBox,
    plain,
    scene::{
        self, LARGEST_MODULE, MatrixPlace, QUIET, Rect, SMALLEST_MODULE, Scene, Size, dots,
        exact_dots,
    },
    template::Template,
};

/// A text's em, in millimetres, where a design names none.
const TEXT_SIZE: f64 = 2.5;
const SMALLEST_TEXT: f64 = 1.4;

/// A [`Design`] that is filled for one product and one printer. What all labels share is laid out once,
/// and all their symbols have one size.
#[derive(Debug)]
pub struct Form {
    pub(crate) size: Size,
    pub(crate) dpi: u32,
    pub(crate) fixed: Scene,
    matrix: Option<MatrixPlace>,
    texts: Vec<(TextBox, Template)>,
    barcodes: Vec<(Rect, Gs1Data)>,
    warnings: Vec<String>,
    /// The fixed part in each format, once it has been drawn.
    pub(crate) fixed_zpl: OnceLock<String>,
    pub(crate) fixed_svg: OnceLock<String>,
}

impl Design {
    /// Fills the design with a product's `fields`, for a printer of `dpi` dots per inch.
    ///
    /// `samples` has an item of each code layout in the job. Whatever would fail for the job fails here.
    pub fn fill(&self, fields: &Fields, dpi: u32, samples: &[Item]) -> Result<Form> {
        scene::check_size(self.size, dpi)?;
        let mut form = Form {
            size: self.size,
            dpi,
            fixed: Scene::default(),
            matrix: None,
            texts: Vec::new(),
            barcodes: Vec::new(),
            warnings: Vec::new(),
            fixed_zpl: OnceLock::new(),
            fixed_svg: OnceLock::new(),
        };
        let codes = || samples.iter().filter_map(Item::code);
        let side = codes().map(Symbol::side_for).collect::<Result<Vec<_>>>()?.into_iter().max();
        let Some(parts) = &self.parts else {
            let longest = codes().map(|code| code.serial().len()).max().unwrap_or_default();
            let (matrix, text) =
                plain::arrange(self.size, dpi, side.ok_or_else(no_code)?, 4 + longest.max(14))?;
            let lines = Template::parse(&format!("(01){}\n(21){{serial}}", fields.gtin))?;
            form.matrix = Some(matrix);
            form.texts.push((text, lines));
            return Ok(form);
        };

        let mut missing = Vec::new();
        form.place(parts, fields, side, &mut missing)?;
        if self.is_built_in && fields.get("name").is_none() {
            return Err(Error::invalid(format!("the name of {} is not known", fields.gtin)));
        }
        missing.sort();
        missing.dedup();
        if !self.is_built_in && !missing.is_empty() {
            form.warnings.push(format!(
                "{} has no value for {{{}}}",
                fields.gtin,
                missing.join("}, {")
            ));
        }
        for sample in samples {
            form.varying(sample)?;
        }
        Ok(form)
    }
}

fn no_code() -> Error {
    Error::invalid("the design has a Data Matrix, and this label has no marking code")
}

impl Form {
    /// The label of `item` as an SVG document.
    pub fn svg(&self, item: &Item) -> Result<String> {
        Ok(crate::svg::draw(self, &self.varying(item)?))
    }

    /// The label of `item` as a black and white PNG, with a pixel for each dot.
    pub fn png(&self, item: &Item) -> Result<Vec<u8>> {
        crate::png::draw(self, &self.varying(item)?)
    }

    /// The label of `item` in ZPL, from `^XA` to `^XZ`.
    pub fn zpl(&self, item: &Item) -> Result<String> {
        Ok(crate::zpl::draw(self, &self.varying(item)?, item))
    }

    /// The values that the product lacks, the texts that were cut short, and the like.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The label's width and height in dots.
    pub(crate) fn dots(&self) -> (u32, u32) {
        (dots(self.size.width, self.dpi), dots(self.size.height, self.dpi))
    }

    /// What the label of `item` has beside the fixed part.
    pub(crate) fn varying(&self, item: &Item) -> Result<Scene> {
        let mut scene = Scene::default();
        if let Some(place) = self.matrix {
            scene.matrix =
                Some((place, Symbol::encode_at(item.code().ok_or_else(no_code)?, place.side)?));
        }
        for (text_box, template) in &self.texts {
            text_box.set(&template.text(Some(item)), &mut scene.lines)?;
        }
        for (area, data) in &self.barcodes {
            data.draw(Some(item), *area, self.dpi, &mut scene)?;
        }
        Ok(scene)
    }

    fn place(
        &mut self,
        parts: &Parts,
        fields: &Fields,
        side: Option<usize>,
        missing: &mut Vec<String>,
    ) -> Result<()> {
        let file = &parts.file;
        let dpi = self.dpi;
        let mut areas = Areas {
            form_size: self.size,
            file_size: Size { width: file.width, height: file.height },
            dpi,
            taken: Vec::new(),
        };
        let scale = areas.scale();
        if let Some(matrix) = &file.matrix {
            let area =
                areas.take("the matrix", [matrix.x, matrix.y, matrix.size, matrix.size], true)?;
            self.matrix = Some(self.place_matrix(matrix, area, side.ok_or_else(no_code)?)?);
        }
        for part in &file.ean13 {
            linear::ean(
                fields.gtin,
                areas.take("an ean13", part.area(), true)?,
                dpi,
                &mut self.fixed,
            )?;
        }
        for part in &file.gs1_128 {
            let area = areas.take("a gs1_128", part.area(), true)?;
            let data = Gs1Data::new(&part.data, fields, missing)?;
            if data.varies() {
                self.barcodes.push((area, data));
            } else {
                data.draw(None, area, dpi, &mut self.fixed)?;
            }
        }
        for part in &file.line {
            self.fixed.rects.push(areas.take("a line", part.area(), false)?);
        }
        for (part, picture) in file.picture.iter().zip(&parts.pictures) {
            picture.draw(areas.take("a picture", part.area(), false)?, &mut self.fixed.rects);
        }
        for part in &file.text {
            let em = |size: f64| exact_dots(size.clamp(0.5, 100.0), dpi) as f32;
            let text_box = TextBox {
                area: areas.take("a text", part.area(), false)?,
                size: em(part.size.filter(|it| it.is_finite()).unwrap_or(TEXT_SIZE) * scale),
                smallest: em(part.min_size.filter(|it| it.is_finite()).unwrap_or(SMALLEST_TEXT)),
                align: part.align,
            };
            let template = Template::parse(&part.text)?.fill(fields, missing);
            if template.varies() {
                self.texts.push((text_box, template));
            } else if !text_box.set(&template.text(None), &mut self.fixed.lines)? {
                self.warnings.push(format!(
                    "the text \"{}\" is too long for its place, and is cut short",
                    part.text.replace('\n', " ")
                ));
            }
        }
        Ok(())
    }

    fn place_matrix(&mut self, part: &MatrixPart, area: Rect, side: usize) -> Result<MatrixPlace> {
        let recommended = scene::modules(self.dpi);
        let modules = side as u32 + 2 * QUIET;
        let room = area.width.min(area.height) / modules;
        let module = match part.module {
            Some(module) => dots(module.clamp(0.0, 10.0), self.dpi).max(1),
            None => room.clamp(*recommended.start(), *recommended.end().max(recommended.start())),
        };
        if module > room {
            let needed = (scene::millimetres(modules * module, self.dpi) * 10.0).ceil() / 10.0;
            return Err(Error::invalid(format!(
                "a {side}x{side} symbol with its quiet zone needs {needed} mm at {} dpi, and the matrix has less",
                self.dpi
            )));
        }
        if !recommended.contains(&module) {
            let millimetres = scene::millimetres(module, self.dpi);
            self.warnings.push(format!(
                "the module is {millimetres:.3} mm, and Russia's operator recommends {SMALLEST_MODULE} to {LARGEST_MODULE}"
            ));
        }
        let margin = |length: u32| (length - side as u32 * module) / 2;
        Ok(MatrixPlace {
            x: area.x + margin(area.width),
            y: area.y + margin(area.height),
            module,
            side,
        })
    }
}

/// Hands out a design's areas in dots, and keeps everything else out of the barcodes' ones.
struct Areas {
    form_size: Size,
    file_size: Size,
    dpi: u32,
    taken: Vec<(&'static str, Rect)>,
}

impl Areas {
    fn scale(&self) -> f64 {
        (self.form_size.width / self.file_size.width)
            .min(self.form_size.height / self.file_size.height)
    }

    /// Barcodes are taken first.
    fn take(
        &mut self,
        what: &'static str,
        [x, y, width, height]: [f64; 4],
        is_barcode: bool,
    ) -> Result<Rect> {
        let Size { width: label_width, height: label_height } = self.file_size;
        let is_inside = x >= 0.0
            && y >= 0.0
            && width > 0.0
            && height > 0.0
            && x + width <= label_width + 0.001
            && y + height <= label_height + 0.001;
        if !is_inside {
            return Err(Error::invalid(format!(
                "{what} at x = {x}, y = {y} does not lie within the label"
            )));
        }
        let across = |length: f64| dots(length * self.form_size.width / label_width, self.dpi);
        let down = |length: f64| dots(length * self.form_size.height / label_height, self.dpi);
        let area = Rect {
            x: across(x),
            y: down(y),
            width: across(x + width).saturating_sub(across(x)).max(1),
            height: down(y + height).saturating_sub(down(y)).max(1),
        };
        if let Some((barcode, _)) = self.taken.iter().find(|(_, taken)| taken.overlaps(&area)) {
            return Err(Error::invalid(format!(
                "{what} at x = {x}, y = {y} overlaps {barcode}, whose area has its quiet zone"
            )));
        }
        if is_barcode {
            self.taken.push((what, area));
        }
        Ok(area)
    }
}
