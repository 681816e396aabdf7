use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use serde_json::{Value, json};

use crate::{
    Canned, Fixture, SECRET,
    mutate::{leaves, replaced},
};

/// The contract's limit on a reply's size.
pub(crate) const MAX_REPLY: usize = 1 << 20;

/// What a hostile reply must lead to, beside no panic, no hang and no lost status.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Expect {
    Error,
    /// An error, unless the operation returns plain bytes.
    ErrorIfTyped,
    /// An error, unless the operation returns plain bytes or an empty reply means something.
    ErrorIfNeverEmpty,
    SameResult,
    Anything,
}

/// Broken forms of the good reply `fixture`.
pub(crate) fn replies(fixture: &Fixture) -> Vec<(String, Canned, Expect)> {
    use Expect::*;
    let page = format!("<html><body><h1>Gateway</h1>?apikey={SECRET}</body></html>");
    let deep = 100_000;
    let oversized = [&fixture.body[..], &vec![b' '; MAX_REPLY + 1]].concat();
    let mut zipped = GzEncoder::new(Vec::new(), Compression::fast());
    zipped.write_all(&oversized).unwrap();
    let bomb = fixture.reply_with(zipped.finish().unwrap()).header("content-encoding", "gzip");
    let mut replies = vec![
        (
            "a broken connection",
            fixture.reply_with([&fixture.body[..], b"  "].concat()).cut(),
            Error,
        ),
        (
            "half a body",
            fixture.reply_with(&fixture.body[..fixture.body.len() / 2]),
            ErrorIfNeverEmpty,
        ),
        ("an empty 200", fixture.reply_with(""), ErrorIfNeverEmpty),
        ("an empty 500", Canned::json(500, ""), Error),
        ("HTML with 200", Canned::new(200, "text/html", page.clone()), ErrorIfTyped),
        ("HTML with 403", Canned::new(403, "text/html", page.clone()), Error),
        ("HTML with 502", Canned::new(502, "text/html", page), Error),
        ("an empty object", Canned::json(200, "{}"), Anything),
        ("null", Canned::json(200, "null"), Anything),
        ("deep arrays", Canned::json(200, "[".repeat(deep) + &"]".repeat(deep)), Anything),
        ("deep XML", Canned::new(200, "application/xml", "<a>".repeat(deep)), ErrorIfTyped),
        ("an oversized body", fixture.reply_with(oversized), ErrorIfTyped),
        ("a gzip bomb", bomb, ErrorIfTyped),
    ]
    .into_iter()
    .map(|(name, reply, expect)| (name.to_owned(), reply, expect))
    .collect::<Vec<_>>();

    let Ok(root) = serde_json::from_slice::<Value>(&fixture.body) else { return replies };
    let mut seen = std::collections::BTreeSet::new();
    for (path, pointer, _) in leaves(&root, String::new(), String::new()) {
        if seen.insert(path.clone()) {
            let nested = r#"{"item":["#.repeat(400) + &"]}".repeat(400);
            let deep_field =
                replaced(&root, &pointer, json!("@deep@")).replace("\"@deep@\"", &nested);
            let values = [json!({ "a": [] }), json!(SECRET), json!(u64::MAX), json!(i64::MIN)];
            for body in
                values.map(|value| replaced(&root, &pointer, value)).into_iter().chain([deep_field])
            {
                replies.push((format!("a strange {path}"), fixture.reply_with(body), Anything));
            }
        }
    }
    let mut extended = root;
    let first = if extended.is_array() { extended.get_mut(0) } else { Some(&mut extended) };
    if let Some(fields) = first.and_then(Value::as_object_mut) {
        fields.insert("field_of_the_future".to_owned(), json!({ "new": [1, null] }));
        replies.push((
            "an unknown field".to_owned(),
            fixture.reply_with(extended.to_string()),
            SameResult,
        ));
    }
    replies
}
