use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, NaiveDateTime, Utc};

const SEQUENCE: u8 = 0x30;

/// The bytes of a signature or certificate, whatever armour or line wrapping a tool gave it. They
/// are not parsed, since some tools write indefinite-length BER.
pub(crate) fn unarmoured(output: &[u8]) -> Option<Vec<u8>> {
    let is_binary = |bytes: &[u8]| matches!(bytes, [SEQUENCE, 0x80..=0x84, ..]);
    if is_binary(output) {
        return Some(output.to_vec());
    }
    let text = String::from_utf8_lossy(output);
    let armoured = text.split_once("-----BEGIN").and_then(|(_, rest)| rest.split("-----").nth(1));
    let base64: String = armoured.unwrap_or(&text).split_whitespace().collect();
    STANDARD.decode(base64).ok().filter(|bytes| bytes.first() == Some(&SEQUENCE))
}

/// When the first of the certificates inside a CMS signature expires.
///
/// It looks for the certificates' validity periods and verifies nothing, so it serves to warn a
/// person and not to trust a signature.
pub fn certificate_expiry(signature: &[u8]) -> Option<DateTime<Utc>> {
    let ends = (0..signature.len()).filter_map(|start| {
        let [SEQUENCE, length, rest @ ..] = signature.get(start..)? else { return None };
        let (_, rest) = time(rest.get(..usize::from(*length))?)?;
        time(rest).filter(|(_, rest)| rest.is_empty()).map(|(end, _)| end)
    });
    ends.min()
}

/// The ASN.1 time that `bytes` start with, and what follows it.
fn time(bytes: &[u8]) -> Option<(DateTime<Utc>, &[u8])> {
    let (format, (text, rest)) = match bytes {
        [0x17, 13, rest @ ..] => ("%y%m%d%H%M%SZ", rest.split_at_checked(13)?),
        [0x18, 15, rest @ ..] => ("%Y%m%d%H%M%SZ", rest.split_at_checked(15)?),
        _ => return None,
    };
    Some((NaiveDateTime::parse_from_str(str::from_utf8(text).ok()?, format).ok()?.and_utc(), rest))
}
