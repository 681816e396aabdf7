//! The flags of `codes take` that say what a label looks like.

use std::path::{Path, PathBuf};

use clap::Args;
use markirovka::{
    Error, Gtin, Result,
    labels::{A4, Design, Fields, Form, Item, Label},
    sheets::decode_text,
};

use super::products;
use crate::{
    app::{App, wrong_usage},
    commands::input::Input,
    systems::System,
};

#[derive(Debug, Args)]
#[command(next_help_heading = "Labels")]
pub(super) struct LabelFlags {
    /// plain, goods (58x40), box (an SSCC for each box), or a design's TOML file [default: plain]
    #[arg(long, value_name = "NAME|FILE")]
    label: Option<PathBuf>,
    /// A sheet of the products, to fill the label from [default: the store]
    #[arg(long, value_name = "SHEET")]
    data: Option<PathBuf>,
    /// A label's width and height in millimetres [default: the design's, and 40x30 for plain]
    #[arg(long, value_name = "WxH", value_parser = parse_pair)]
    size: Option<(f64, f64)>,
    /// The printer's dots per inch [default: 300, and 203 for ZPL]
    #[arg(long)]
    dpi: Option<u32>,
    /// Fill A4 sheets, and not a PDF page for each label
    #[arg(long)]
    a4: bool,
    /// The first label's distance from the sheet's left and top edges, in millimetres
    #[arg(long, value_name = "LEFTxTOP", requires = "a4", value_parser = parse_pair)]
    margins: Option<(f64, f64)>,
    /// The gaps between columns and between rows, in millimetres
    #[arg(long, value_name = "ACROSSxDOWN", requires = "a4", value_parser = parse_pair)]
    gaps: Option<(f64, f64)>,
    /// The position to start at on a partly used sheet, counted from 1 along the rows
    #[arg(long, value_name = "N", requires = "a4", value_parser = clap::value_parser!(u32).range(1..))]
    first: Option<u32>,
    /// For box labels: the units in a box
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    per_box: Option<u32>,
    /// For box labels: your GS1 company prefix [default: the setting gs1_prefix]
    #[arg(long, value_name = "DIGITS")]
    gs1_prefix: Option<String>,
    /// For box labels: the first digit of the SSCCs. Give each store its own
    #[arg(long, value_name = "DIGIT", default_value_t = 1, value_parser = clap::value_parser!(u8).range(..=9))]
    extension_digit: u8,
    #[command(flatten)]
    input: Input,
}

/// How a job's units are put into boxes.
pub(super) struct Boxing {
    pub(super) per_box: u32,
    /// The extension digit, and then the company prefix.
    pub(super) prefix: String,
}

impl LabelFlags {
    pub(super) fn names_a_design(&self) -> bool {
        self.label.is_some()
    }

    pub(super) fn design(&self) -> Result<Design> {
        let name = self.label.as_deref().unwrap_or(Path::new("plain"));
        let design = match name.to_string_lossy().to_lowercase().as_str() {
            "plain" => Ok(Label::default().into()),
            "goods" => Design::goods(),
            "box" => Design::shipping_box(),
            _ if !name.is_file() => Err(Error::config(format!(
                "--label takes plain, goods, box or a design's file, and there is no file {}",
                name.display()
            ))),
            _ => open_design(name),
        };
        let design = design.map_err(wrong_usage)?;
        Ok(match self.size {
            Some((width, height)) => design.resized(width, height),
            None => design,
        })
    }

    pub(super) fn sheet(&self) -> Option<A4> {
        let mut sheet = self.a4.then(A4::default)?.first(self.first.unwrap_or(1));
        if let Some((left, top)) = self.margins {
            sheet = sheet.margins(left, top);
        }
        if let Some((across, down)) = self.gaps {
            sheet = sheet.gaps(across, down);
        }
        Some(sheet)
    }

    /// `None` for a unit's label.
    pub(super) fn boxing(&self, app: &App, design: &Design) -> Result<Option<Boxing>> {
        if !design.is_for_boxes() {
            return Ok(None);
        }
        let per_box = self
            .per_box
            .ok_or_else(|| Error::config("a box label needs --per-box, the units in a box"))?;
        let prefix = self.gs1_prefix.as_deref().or(app.setting("gs1_prefix"));
        let is_prefix = |prefix: &&str| {
            (4..=12).contains(&prefix.len()) && prefix.bytes().all(|byte| byte.is_ascii_digit())
        };
        let prefix = prefix.filter(is_prefix).ok_or_else(|| {
            Error::config("a box label needs your GS1 company prefix of 4 to 12 digits: give --gs1-prefix, or set gs1_prefix")
        })?;
        Ok(Some(Boxing { per_box, prefix: format!("{}{prefix}", self.extension_digit) }))
    }

    /// The product's values, for a design that shows any.
    pub(super) async fn fields(
        &self,
        app: &App,
        design: &Design,
        gtin: Gtin,
        system: Option<System>,
    ) -> Result<Fields> {
        if !design.needs_product() {
            return Ok(Fields::new(gtin));
        }
        let mut found =
            products::find(app, self.data.as_deref(), &self.input.options(), &[gtin], system)
                .await?;
        match found.first_mut() {
            Some(product) => {
                // The built-in designs are in one language, and the search reads every copy.
                if self.data.is_none() && self.label.as_deref().is_some_and(Path::is_file) {
                    products::add_translations(app, product).await?;
                }
                Ok(Fields::of(product))
            }
            None => {
                app.output
                    .warn(format_args!("neither --data nor the store has the product {gtin}"))?;
                Ok(Fields::new(gtin))
            }
        }
    }

    pub(super) fn form(
        &self,
        app: &App,
        design: &Design,
        fields: &Fields,
        is_zpl: bool,
        samples: &[Item],
    ) -> Result<Form> {
        let dpi = self.dpi.unwrap_or(if is_zpl { 203 } else { 300 });
        let form = design.fill(fields, dpi, samples).map_err(|error| {
            let lacks_product = design.needs_product() && *fields == Fields::new(fields.gtin());
            wrong_usage(if lacks_product {
                error.context("give --data SHEET, or publish or sync the card")
            } else {
                error
            })
        })?;
        form.warnings().iter().try_for_each(|warning| app.output.warn(warning))?;
        Ok(form)
    }
}

/// A design is read in the encodings that sheets are.
fn open_design(path: &Path) -> Result<Design> {
    Design::open(path).or_else(|error| match std::fs::read(path) {
        Ok(bytes) if bytes.len() < 1 << 20 && str::from_utf8(&bytes).is_err() => {
            decode_text(&bytes)
                .and_then(|text| Design::from_toml(&text, path.parent().unwrap_or(path)))
                .map_err(|error| error.context(path.display()))
        }
        _ => Err(error),
    })
}

fn parse_pair(text: &str) -> Result<(f64, f64), &'static str> {
    let number = |text: &str| text.trim().replace(',', ".").parse().ok();
    let pair = text.trim_end_matches("mm").split_once(['x', 'X', 'х', '×']);
    pair.and_then(|(one, other)| number(one).zip(number(other))).ok_or("write it as 40x30")
}
