use markirovka_core::{Error, ErrorKind, Result};
use serde::Deserialize;

/// The deepest nesting of a reply that is decoded. It is serde_json's own limit; XML decoders
/// apply it themselves. A field that is not known is skipped without recursion, however deep.
pub const MAX_DEPTH: usize = 128;

/// Decodes JSON, naming the path of a fault.
pub fn decode_json<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let text = str::from_utf8(bytes).map_err(|error| {
        Error::new(ErrorKind::Decode, format!("the reply is not UTF-8: {error}"))
    })?;
    serde_json::from_str(text).map_err(|fault| {
        // Tracking the path slows decoding down, so it is done only to explain a fault.
        let tracked =
            serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text));
        let error =
            Error::new(ErrorKind::Decode, format!("the reply has an unexpected shape: {fault}"));
        match tracked.err().map(|tracked| tracked.path().to_string()) {
            Some(path) if path != "." => error.with_path(path),
            _ => error,
        }
    })
}
