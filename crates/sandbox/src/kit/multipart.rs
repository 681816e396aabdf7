use super::Request;

/// One part of a `multipart/form-data` body.
#[derive(Debug)]
pub(crate) struct Part<'a> {
    pub(crate) name: String,
    pub(crate) file_name: Option<String>,
    pub(crate) body: &'a [u8],
}

impl Request {
    /// The parts of the body, or `None` if it is not well-formed `multipart/form-data`.
    pub(crate) fn parts(&self) -> Option<Vec<Part<'_>>> {
        let media = self.header("content-type")?.strip_prefix("multipart/form-data")?;
        let boundary = media.split_once("boundary=")?.1.trim_matches('"');
        let mut rest = split_once(&self.body, format!("--{boundary}").as_bytes())?.1;
        let mut parts = Vec::new();
        while !rest.starts_with(b"--") {
            let (part, after) = split_once(rest, format!("\r\n--{boundary}").as_bytes())?;
            let (head, body) = split_once(part, b"\r\n\r\n")?;
            let head = str::from_utf8(head).ok()?;
            parts.push(Part {
                name: parameter(head, "name")?,
                file_name: parameter(head, "filename"),
                body,
            });
            rest = after;
        }
        Some(parts)
    }
}

fn split_once<'a>(bytes: &'a [u8], mark: &[u8]) -> Option<(&'a [u8], &'a [u8])> {
    let start = bytes.windows(mark.len()).position(|window| window == mark)?;
    Some((bytes.get(..start)?, bytes.get(start + mark.len()..)?))
}

fn parameter(head: &str, name: &str) -> Option<String> {
    let mut chars = head.split_once(&format!("; {name}=\""))?.1.chars();
    let mut value = String::new();
    loop {
        match chars.next()? {
            '"' => return Some(value),
            '\\' => value.push(chars.next()?),
            c => value.push(c),
        }
    }
}
