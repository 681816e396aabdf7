use std::path::Path;

use markirovka_core::{Error, Result};
use serde::Deserialize;

use crate::{
    Label,
    paragraph::Align,
    picture::Picture,
    scene::Size,
    template::{ItemField, Template},
};

/// A design's file is a page of text.
const LARGEST_FILE: u64 = 1 << 20;
const TEXT_SIZES: std::ops::RangeInclusive<f64> = 0.5..=100.0;

/// What stands where on a label.
///
/// It is built in, or read from TOML that places text, the Data Matrix, an EAN-13 or GS1-128, lines and
/// pictures, in millimetres from the top left corner:
///
/// ```
/// let design = markirovka_labels::Design::from_toml(r#"
///     width = 43
///     height = 25
///     matrix = { x = 1, y = 3, size = 19 }
///     text = [{ x = 21, y = 2, width = 21, height = 21, text = "{name}\nРазмер: {size}" }]
/// "#, ".")?;
/// # Ok::<(), markirovka_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Design {
    pub(crate) size: Size,
    /// `None` for the plain label, whose places follow from its size.
    pub(crate) parts: Option<Parts>,
    /// A built-in design shows whichever values there are, and only needs a name.
    pub(crate) is_built_in: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Parts {
    pub(crate) file: DesignFile,
    pub(crate) pictures: Vec<Picture>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DesignFile {
    pub(crate) width: f64,
    pub(crate) height: f64,
    pub(crate) matrix: Option<MatrixPart>,
    #[serde(default)]
    pub(crate) text: Vec<TextPart>,
    #[serde(default)]
    pub(crate) ean13: Vec<Area>,
    #[serde(default)]
    pub(crate) gs1_128: Vec<BarcodePart>,
    #[serde(default)]
    pub(crate) line: Vec<Area>,
    #[serde(default)]
    pub(crate) picture: Vec<PicturePart>,
}

/// Declares a part that has an area. serde cannot both flatten one and refuse unknown names.
macro_rules! part {
    ($name:ident { $($(#[$meta:meta])* $field:ident: $kind:ty),* }) => {
        #[derive(Debug, Clone, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct $name {
            x: f64,
            y: f64,
            width: f64,
            height: f64,
            $($(#[$meta])* pub(crate) $field: $kind,)*
        }

        impl $name {
            pub(crate) fn area(&self) -> [f64; 4] {
                [self.x, self.y, self.width, self.height]
            }
        }
    };
}

part!(Area {});
part!(TextPart { text: String, size: Option<f64>, min_size: Option<f64>, #[serde(default)] align: Align });
part!(BarcodePart { data: String });
part!(PicturePart { file: String });

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct MatrixPart {
    pub(crate) x: f64,
    pub(crate) y: f64,
    /// The side of its square, with the quiet zone.
    pub(crate) size: f64,
    pub(crate) module: Option<f64>,
}

impl From<Label> for Design {
    /// The plain design, in the label's size.
    fn from(label: Label) -> Self {
        Self { size: label.size, parts: None, is_built_in: true }
    }
}

impl Design {
    /// 58 by 40 mm: the name, the brand, whichever of article, size and colour are there, the Data
    /// Matrix and the EAN-13.
    pub fn goods() -> Result<Self> {
        Self::built_in(include_str!("../designs/goods.toml"))
    }

    /// 100 by 70 mm: a box's SSCC, and what the box holds.
    pub fn shipping_box() -> Result<Self> {
        Self::built_in(include_str!("../designs/box.toml"))
    }

    /// Reads a TOML file in UTF-8. Its pictures are looked for beside it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let read = || {
            if path.metadata()?.len() > LARGEST_FILE {
                return Err(Error::invalid("a design has at most 1 MiB"));
            }
            let text = String::from_utf8(std::fs::read(path)?);
            let text =
                text.map_err(|_| Error::invalid("the design is not UTF-8 text; save it in UTF-8"))?;
            Self::from_toml(&text, path.parent().unwrap_or(path))
        };
        read().map_err(|error| error.context(path.display()))
    }

    /// Reads TOML. Its pictures are looked for in `folder`.
    pub fn from_toml(text: &str, folder: impl AsRef<Path>) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        let file: DesignFile = toml::from_str(text).map_err(|error| {
            let before = error.span().map_or(0, |span| span.start);
            let line = text.bytes().take(before).filter(|byte| *byte == b'\n').count() + 1;
            let cause = plainer(error.message());
            Error::invalid(format!("line {line}: {cause}")).with_source(error)
        })?;
        for text in file.templates() {
            Template::parse(text)?;
        }
        let mut sizes = file.text.iter().flat_map(|text| [text.size, text.min_size]).flatten();
        if let Some(size) = sizes.find(|size| !TEXT_SIZES.contains(size)) {
            return Err(Error::invalid(format!(
                "a text has a size of {size}; give it in millimetres, from {} to {}",
                TEXT_SIZES.start(),
                TEXT_SIZES.end()
            )));
        }
        let pictures =
            file.picture.iter().map(|part| Picture::open(&folder.as_ref().join(&part.file)));
        let pictures = pictures.collect::<Result<_>>()?;
        let size = Size { width: file.width, height: file.height };
        Ok(Self { size, parts: Some(Parts { file, pictures }), is_built_in: false })
    }

    /// The same design on a label of this width and height, in millimetres. Its places are stretched.
    #[must_use]
    pub fn resized(self, width: f64, height: f64) -> Self {
        Self { size: Size { width, height }, ..self }
    }

    /// Whether it is a box's label, which shows an SSCC, and not a unit's.
    pub fn is_for_boxes(&self) -> bool {
        self.has_template(|template| template.uses(|field| field == ItemField::Sscc))
    }

    /// Whether it shows anything of the product but its GTIN.
    pub fn needs_product(&self) -> bool {
        self.has_template(Template::needs_product)
    }

    fn has_template(&self, is_meant: impl Fn(&Template) -> bool) -> bool {
        let Some(Parts { file, .. }) = &self.parts else { return false };
        file.templates().any(|text| Template::parse(text).is_ok_and(|it| is_meant(&it)))
    }

    fn built_in(text: &str) -> Result<Self> {
        Ok(Self { is_built_in: true, ..Self::from_toml(text, "")? })
    }
}

impl DesignFile {
    fn templates(&self) -> impl Iterator<Item = &String> {
        self.text.iter().map(|it| &it.text).chain(self.gs1_128.iter().map(|it| &it.data))
    }
}

/// The TOML reader's message, without Rust's names for things.
fn plainer(message: &str) -> String {
    match message {
        "invalid type: map, expected a sequence" => {
            "a label may have several of these, so write the name in double brackets, as [[text]]"
                .to_owned()
        }
        "invalid type: map, expected f64" => {
            "a number is expected here, or [matrix] in single brackets".to_owned()
        }
        _ => message.replace("f64", "a number, such as 2.5").replace("struct ", ""),
    }
}
