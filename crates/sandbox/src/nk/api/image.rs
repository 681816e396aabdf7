//! `image`. The simulator downloads no photos, so each one is plain grey.

use crate::nk::{
    Catalog,
    call::{Answer, Call, Outcome, Refusal},
};

pub(super) fn resize(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let side = |name| {
        let pixels = call.count(name, 100..=1000)?.and_then(|pixels| u16::try_from(pixels).ok());
        pixels.ok_or_else(|| Refusal::parameter(name))
    };
    let mut width = side("width")?;
    let mut height = side("height")?;
    if call.flag("no-background")? {
        // The photos are square, and nothing pads them.
        width = width.min(height);
        height = width;
    }
    let name = call.text("name").ok_or_else(|| Refusal::parameter("name"))?;
    if !catalog.shelf.all().any(|card| card.heading().images.iter().any(|it| it.url == name)) {
        return Err(Refusal::not_found());
    }
    Ok(Answer { content_type: "image/jpeg", body: grey_jpeg(width, height), etag: None })
}

/// A baseline JPEG whose Huffman tables have one code each, so that a block is two zero bits.
fn grey_jpeg(width: u16, height: u16) -> Vec<u8> {
    let mut jpeg = vec![0xFF, 0xD8, 0xFF, 0xDB, 0, 67, 0];
    jpeg.extend([1; 64]);
    jpeg.extend([0xFF, 0xC0, 0, 11, 8]);
    jpeg.extend(height.to_be_bytes());
    jpeg.extend(width.to_be_bytes());
    jpeg.extend([1, 1, 0x11, 0]);
    for table in [0x00, 0x10] {
        jpeg.extend([0xFF, 0xC4, 0, 20, table, 1]);
        jpeg.extend([0; 16]);
    }
    jpeg.extend([0xFF, 0xDA, 0, 8, 1, 1, 0, 0, 63, 0]);
    let blocks = usize::from(width.div_ceil(8)) * usize::from(height.div_ceil(8));
    jpeg.resize(jpeg.len() + blocks.div_ceil(4), 0);
    jpeg.extend([0xFF, 0xD9]);
    jpeg
}
