use std::sync::OnceLock;

use markirovka_core::{Error, Result};

use crate::{
    Design, Fields, Item, Symbol,
    areas::Areas,
    canvas::Canvas,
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

/// How far a letter such as J may reach out of its place, in ems.
const OVERHANG: f32 = 0.15;

/// A [`Design`] that is filled for one product and one printer. What all labels share is laid out once,
/// and all their symbols have one size.
#[derive(Debug)]
pub struct Form {
    pub(crate) size: Size,
    pub(crate) dpi: u32,
    pub(crate) is_plain: bool,
    pub(crate) fixed: Scene,
    matrix: Option<MatrixPlace>,
    texts: Vec<(TextBox, Template)>,
    barcodes: Vec<(Rect, Gs1Data)>,
    warnings: Vec<String>,
    /// The fixed part in each format, once it has been drawn.
    fixed_canvas: OnceLock<Canvas>,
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
            is_plain: self.parts.is_none(),
            fixed: Scene::default(),
            matrix: None,
            texts: Vec::new(),
            barcodes: Vec::new(),
            warnings: Vec::new(),
            fixed_canvas: OnceLock::new(),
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
            form.warn_of_module(matrix.module);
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
        if form.matrix.is_none() && !self.is_for_boxes() {
            let warning = "the design has no [matrix], so its labels do not carry their codes";
            form.warnings.push(warning.to_owned());
        }
        for sample in samples {
            form.try_out(sample)?;
        }
        Ok(form)
    }
}

fn no_code() -> Error {
    Error::invalid("the design has a Data Matrix, and this label has no marking code")
}

fn cut_short(text: &str) -> String {
    let start: String = text.replace('\n', " ").chars().take(40).collect();
    format!("the text that begins \"{start}\" is too long for its place, and is cut short")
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

    /// The fixed part, as dots.
    pub(crate) fn fixed_canvas(&self) -> &Canvas {
        self.fixed_canvas.get_or_init(|| {
            let mut canvas = Canvas::new(self.dots());
            canvas.draw(&self.fixed);
            canvas
        })
    }

    /// Fails if a label like that of `sample` could, whatever its serial and its number.
    fn try_out(&mut self, sample: &Item) -> Result<()> {
        self.varying(sample)?;
        for (area, data) in &self.barcodes {
            data.check_widest(sample, *area, self.dpi)?;
        }
        for (text_box, template) in &self.texts {
            let text = template.text(Some(sample));
            if !text_box.set(&text, &mut Vec::new())? {
                self.warnings.push(cut_short(&text));
            }
        }
        Ok(())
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
        let mut areas = Areas::new(self.size, Size { width: file.width, height: file.height }, dpi);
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
            let area = areas.take("a text", part.area(), false)?;
            let size = em(part.size.unwrap_or(TEXT_SIZE) * scale);
            let overhang = (size.min(area.height as f32) * OVERHANG).ceil() as u32;
            let text_box = TextBox {
                area: areas.clear_of_barcodes(area, overhang),
                size,
                smallest: em(part.min_size.unwrap_or(SMALLEST_TEXT)),
                align: part.align,
            };
            let template = Template::parse(&part.text)?;
            template.check_letters(fields)?;
            let template = template.fill(fields, missing);
            if template.varies() {
                self.texts.push((text_box, template));
            } else if !text_box.set(&template.text(None), &mut self.fixed.lines)? {
                self.warnings.push(cut_short(&template.text(None)));
            }
        }
        Ok(())
    }

    fn place_matrix(&mut self, part: &MatrixPart, area: Rect, side: usize) -> Result<MatrixPlace> {
        let dpi = self.dpi;
        let (smallest, largest) = scene::modules(dpi).into_inner();
        let modules = side as u32 + 2 * QUIET;
        let room = area.width.min(area.height) / modules;
        let module = match part.module {
            None => room.min(largest).max(smallest),
            // Rounding to whole dots must not leave the recommended range.
            Some(module) if (SMALLEST_MODULE..=LARGEST_MODULE).contains(&module) => {
                dots(module, dpi).min(largest).max(smallest)
            }
            Some(module) if (0.15..=3.0).contains(&module) => dots(module, dpi),
            Some(module) => {
                return Err(Error::invalid(format!(
                    "the matrix has module = {module}; give it in millimetres, best from \
                     {SMALLEST_MODULE:.3} to {LARGEST_MODULE:.3}"
                )));
            }
        };
        if module > room {
            let needed = (scene::millimetres(modules * module, dpi) * 10.0).ceil() / 10.0;
            let given = scene::millimetres(area.width.min(area.height), dpi);
            return Err(Error::invalid(format!(
                "a {side}x{side} symbol with its quiet zone needs {needed} mm at {dpi} dpi, and has \
                 {given:.1}; take a larger label, or give the design's matrix a larger size"
            )));
        }
        self.warn_of_module(module);
        let margin = |length: u32| (length - side as u32 * module) / 2;
        Ok(MatrixPlace {
            x: area.x + margin(area.width),
            y: area.y + margin(area.height),
            module,
            side,
        })
    }

    fn warn_of_module(&mut self, module: u32) {
        if !scene::modules(self.dpi).contains(&module) {
            let millimetres = scene::millimetres(module, self.dpi);
            self.warnings.push(format!(
                "the module is {millimetres:.3} mm, and Russia's operator recommends \
                 {SMALLEST_MODULE:.3} to {LARGEST_MODULE:.3}"
            ));
        }
    }
}
