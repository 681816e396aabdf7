use std::{
    collections::VecDeque,
    sync::{Arc, PoisonError, RwLock},
};

use markirovka_core::Secret;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

const MASK: &str = "[redacted]";

/// Tokens are renewed for as long as a process runs, so only the latest secrets are kept. One that
/// is still in use is learned again with its next request.
const REMEMBERED: usize = 64;

/// A shorter secret is masked only where it stands alone, or it would shred every message.
const DISTINCTIVE: usize = 6;

/// Fields whose values are secret even before the client has used them, as in a login's reply.
const SECRET_FIELDS: &[&str] = &[
    "token",
    "uuidtoken",
    "accesstoken",
    "refreshtoken",
    "apikey",
    "api_key",
    "supplier_key",
    "sid",
    "password",
    "authorization",
];

/// Takes the secrets that a client has used out of any text.
#[derive(Clone, Default)]
pub(crate) struct Scrubber(Arc<RwLock<VecDeque<Secret>>>);

impl Scrubber {
    pub(crate) fn learn(&self, secrets: &[Secret]) {
        let mut known = self.0.write().unwrap_or_else(PoisonError::into_inner);
        for secret in secrets.iter().filter(|secret| !secret.expose().is_empty()) {
            if !known.contains(secret) {
                known.push_front(secret.clone());
                known.truncate(REMEMBERED);
            }
        }
    }

    pub(crate) fn scrub(&self, text: &str) -> String {
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner);
        let mut forms: Vec<_> =
            known.iter().flat_map(|secret| spellings(secret.expose())).collect();
        forms.sort_by_key(|form| std::cmp::Reverse(form.len()));
        let mut text = mask_fields(text);
        for form in &forms {
            text = mask(&text, form);
        }
        text
    }
}

/// The forms in which a service may echo `secret`.
fn spellings(secret: &str) -> Vec<String> {
    let in_query: String = url::form_urlencoded::byte_serialize(secret.as_bytes()).collect();
    let in_json = secret.replace('\\', "\\\\").replace('"', "\\\"");
    let ascii_json: String = (in_json.encode_utf16())
        .map(|unit| match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
            _ => format!("\\u{unit:04x}"),
        })
        .collect();
    let in_markup = secret.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let mut forms = vec![
        secret.to_owned(),
        in_query.replace('+', "%20"),
        in_query,
        utf8_percent_encode(secret, NON_ALPHANUMERIC).to_string(),
        in_json.replace('/', "\\/"),
        ascii_json.replace('/', "\\/"),
        in_json,
        ascii_json,
        in_markup.replace('"', "&quot;"),
        in_markup,
    ];
    forms.sort();
    forms.dedup();
    forms
}

fn mask(text: &str, secret: &str) -> String {
    if secret.len() >= DISTINCTIVE {
        return text.replace(secret, MASK);
    }
    let mut pieces = text.split(secret);
    let mut masked = pieces.next().unwrap_or_default().to_owned();
    for after in pieces {
        let in_word =
            masked.ends_with(char::is_alphanumeric) || after.starts_with(char::is_alphanumeric);
        masked.push_str(if in_word { secret } else { MASK });
        masked.push_str(after);
    }
    masked
}

/// Masks the string values of [`SECRET_FIELDS`] in whatever part of `text` is JSON.
fn mask_fields(text: &str) -> String {
    let mut masked = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once(':') {
        masked.push_str(before);
        masked.push(':');
        rest = after;
        let name = before.trim_end().strip_suffix('"').and_then(|name| name.rsplit('"').next());
        let is_secret =
            |name: &str| SECRET_FIELDS.iter().any(|field| name.eq_ignore_ascii_case(field));
        if let Some(value) =
            after.trim_start().strip_prefix('"').filter(|_| name.is_some_and(is_secret))
        {
            masked.push('"');
            masked.push_str(MASK);
            rest = from_closing_quote(value);
        }
    }
    masked + rest
}

/// The rest of a JSON text, from the quote that ends the string that `value` is inside.
pub(crate) fn from_closing_quote(value: &str) -> &str {
    let mut escaped = false;
    let end = value.find(|c| {
        let closes = c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        closes
    });
    end.and_then(|end| value.get(end..)).unwrap_or_default()
}
