use markirovka_core::{Error, ErrorKind, Result};
use png::{BitDepth, ColorType, Encoder, PixelDimensions, Unit};

use crate::{
    Form,
    scene::{Scene, dots},
};

pub(crate) fn draw(form: &Form, varying: &Scene) -> Result<Vec<u8>> {
    let (width, height) = form.dots();
    let mut canvas = form.fixed_canvas().clone();
    canvas.draw(varying);
    // In a PNG, 1 is white.
    let pixels: Vec<_> = canvas.bytes.iter().map(|byte| !byte).collect();

    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, width, height);
    encoder.set_color(ColorType::Grayscale);
    encoder.set_depth(BitDepth::One);
    let per_metre = dots(1000.0, form.dpi);
    encoder.set_pixel_dims(Some(PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: Unit::Meter,
    }));
    let written = encoder
        .write_header()
        .and_then(|mut image| image.write_image_data(&pixels).and(image.finish()));
    written.map_err(|error| Error::new(ErrorKind::Io, error.to_string()).with_source(error))?;
    Ok(file)
}
