//! The font in a PDF: only the glyphs that are used, with the characters that they stand for, so that
//! text stays text.

use markirovka_core::{Error, Result};
use pdf_writer::{
    Chunk, Name, Rect, Ref, Str,
    types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap},
};
use subsetter::GlyphRemapper;

use super::content::UsedGlyphs;
use crate::font;

const NAME: Name<'_> = Name(b"LABELS+NotoSans-Regular");
const IDENTITY: SystemInfo<'_> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// The font's own object is the first.
pub(super) fn objects(ids: [Ref; 6], used: &UsedGlyphs) -> Result<Vec<(Ref, Chunk)>> {
    let [root, glyphs, descriptor, file, glyph_map, characters] = ids;
    let mut remapper = GlyphRemapper::new();
    // Pages were written with the whole font's glyph numbers, and this maps them to the subset's.
    let mut subset_ids = vec![[0, 0]; used.keys().last().map_or(0, |last| usize::from(*last)) + 1];
    let mut to_unicode = UnicodeCmap::new(Name(b"Labels"), IDENTITY);
    for (id, letter) in used {
        if let Some(subset_id) = subset_ids.get_mut(usize::from(*id)) {
            *subset_id = remapper.remap(*id).to_be_bytes();
        }
        to_unicode.pair(*id, font::letter(*id).unwrap_or(*letter));
    }
    let subset = subsetter::subset(font::FILE, 0, &remapper);
    let subset =
        subset.map_err(|error| Error::invalid(format!("the font cannot be embedded: {error}")))?;

    let object = |id: Ref, write: &dyn Fn(&mut Chunk)| {
        let mut chunk = Chunk::new();
        write(&mut chunk);
        (id, chunk)
    };
    let to_unicode = to_unicode.finish();
    Ok(vec![
        object(root, &|chunk| {
            chunk
                .type0_font(root)
                .base_font(NAME)
                .encoding_predefined(Name(b"Identity-H"))
                .descendant_font(glyphs)
                .to_unicode(characters);
        }),
        object(glyphs, &|chunk| {
            let mut cid = chunk.cid_font(glyphs);
            cid.subtype(CidFontType::Type2)
                .base_font(NAME)
                .system_info(IDENTITY)
                .font_descriptor(descriptor)
                .cid_to_gid_map_stream(glyph_map);
            let mut widths = cid.widths();
            for id in used.keys() {
                widths.consecutive(*id, [font::advance(*id)]);
            }
        }),
        object(descriptor, &|chunk| {
            (chunk.font_descriptor(descriptor).name(NAME).flags(FontFlags::SYMBOLIC))
                .bbox(Rect::new(-621.0, -389.0, 2800.0, 1067.0))
                .italic_angle(0.0)
                .ascent(950.0)
                .descent(-250.0)
                .cap_height(714.0)
                .stem_v(90.0)
                .font_file2(file);
        }),
        object(file, &|chunk| {
            _ = chunk.stream(file, &subset).pair(Name(b"Length1"), subset.len() as i32)
        }),
        object(glyph_map, &|chunk| _ = chunk.stream(glyph_map, subset_ids.as_flattened())),
        object(characters, &|chunk| _ = chunk.cmap(characters, &to_unicode)),
    ])
}
