//! A user's picture, such as the EAC mark, in black and white.

use std::{fs::File, io::BufReader, path::Path, sync::Arc};

use markirovka_core::{Error, Result};
use png::{Decoder, Transformations};

use crate::scene::Rect;

const MOST_PIXELS: usize = 16_000_000;

#[derive(Debug, Clone)]
pub(crate) struct Picture {
    width: usize,
    height: usize,
    /// How dark each pixel is on white paper.
    darkness: Arc<[u8]>,
}

impl Picture {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::read(path).map_err(|error| error.context(path.display()))
    }

    fn read(path: &Path) -> Result<Self> {
        let not_png = |error| Error::invalid(format!("a picture must be a PNG file ({error})"));
        let mut decoder = Decoder::new(BufReader::new(File::open(path)?));
        decoder.set_transformations(Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().map_err(not_png)?;
        let (width, height) = (reader.info().width as usize, reader.info().height as usize);
        if width.saturating_mul(height) > MOST_PIXELS {
            return Err(Error::invalid(format!("a picture has at most {MOST_PIXELS} pixels")));
        }
        let mut pixels = vec![0; reader.output_buffer_size().unwrap_or_default()];
        let frame = reader.next_frame(&mut pixels).map_err(not_png)?;
        let darkness = |pixel: &[u8]| {
            let light = |red: u8, green: u8, blue: u8| {
                (3 * u32::from(red) + 6 * u32::from(green) + u32::from(blue)) / 10
            };
            let (light, opacity) = match *pixel {
                [grey] => (grey.into(), 255),
                [grey, alpha] => (grey.into(), alpha),
                [red, green, blue] => (light(red, green, blue), 255),
                [red, green, blue, alpha] => (light(red, green, blue), alpha),
                _ => (255, 0),
            };
            ((255 - light) * u32::from(opacity) / 255) as u8
        };
        Ok(Self {
            width,
            height,
            darkness: pixels.chunks(frame.color_type.samples()).map(darkness).collect(),
        })
    }

    /// Adds its dark dots to `rects`. It keeps its proportions, and is centred in `area`.
    pub(crate) fn draw(&self, area: Rect, rects: &mut Vec<Rect>) {
        let scale = (f64::from(area.width) / self.width as f64)
            .min(f64::from(area.height) / self.height as f64);
        let (width, height) =
            ((self.width as f64 * scale) as u32, (self.height as f64 * scale) as u32);
        let (left, top) = (
            area.x + area.width.saturating_sub(width) / 2,
            area.y + area.height.saturating_sub(height) / 2,
        );
        let pixels_under = |dot: u32| {
            let first = (f64::from(dot) / scale) as usize;
            first..((f64::from(dot + 1) / scale) as usize).max(first + 1)
        };
        let is_dark = |x: u32, y: u32| {
            let under = pixels_under(y)
                .flat_map(|row| pixels_under(x).map(move |column| row * self.width + column));
            let excess =
                |at| self.darkness.get(at).map_or(0, |darkness| i64::from(*darkness) - 127);
            under.map(excess).sum::<i64>() > 0
        };
        for y in 0..height {
            let row: Vec<_> = (0..width).map(|x| is_dark(x, y)).collect();
            let mut x = left;
            for run in row.chunk_by(|one, other| one == other) {
                if run.first() == Some(&true) {
                    rects.push(Rect { x, y: top + y, width: run.len() as u32, height: 1 });
                }
                x += run.len() as u32;
            }
        }
    }
}
