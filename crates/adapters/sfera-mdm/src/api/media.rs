use std::{
    fmt,
    path::PathBuf,
    pin::Pin,
    task::{Context, Poll},
};

use futures::{Stream, StreamExt, TryStreamExt, stream, stream::BoxStream};
use markirovka_core::{Result, text::count};
use markirovka_http::{Download, Operation, Request, lenient::value};
use serde::Deserialize;

use crate::{Sfera, error, operations::*};

/// A body that is longer than this is a file, even if it is JSON.
const LONGEST_REFUSAL: usize = 16 << 10;

impl Sfera {
    /// Streams the bytes of a photo, a document or a 3D model (`GET /media`).
    pub async fn download_media(&self, id: &str, file_name: Option<&str>) -> Result<Media> {
        let request = media_request(DOWNLOAD_MEDIA, id, file_name);
        let Download { head, body } = self.pipeline.download(request).await?;
        let mut body = body.fuse();
        let mut start = Vec::new();
        let mime = head.header("content-type").map(str::to_owned);
        // A refusal can come under HTTP 200, and must not be saved as the file.
        if mime.as_deref().is_some_and(|mime| mime.contains("json")) {
            while start.len() <= LONGEST_REFUSAL
                && let Some(chunk) = body.try_next().await?
            {
                start.extend_from_slice(&chunk);
            }
            if let Some(refusal) = error::refusal(&head, &start) {
                return Err(head.fault(refusal));
            }
        }
        let start = stream::iter((!start.is_empty()).then_some(Ok(start)));
        let length = head.header("content-length").and_then(|length| length.parse().ok());
        Ok(Media { mime, length, body: start.chain(body.map_ok(Vec::from)).boxed() })
    }

    /// Sends the bytes of the file whose record has this id, replacing any that it had
    /// (`POST /media`).
    pub async fn upload_media(
        &self,
        id: &str,
        file_name: Option<&str>,
        content: Content,
    ) -> Result<Uploaded> {
        let request = media_request(UPLOAD_MEDIA, id, file_name);
        let request = match content.source {
            Source::File(path) => request.file(&content.mime, path),
            Source::Bytes(bytes) => request.body(&content.mime, bytes),
        };
        self.pipeline.json(request).await
    }
}

fn media_request(operation: Operation, id: &str, file_name: Option<&str>) -> Request {
    match file_name {
        Some(name) => Request::new(operation).segment(id).segment(name),
        None => Request::new(Operation { path: "/media/{file_id}", ..operation }).segment(id),
    }
}

/// A file that is being downloaded, as a stream of its pieces.
#[non_exhaustive]
pub struct Media {
    /// Its media type.
    pub mime: Option<String>,
    /// Its size in bytes, if the service says.
    pub length: Option<u64>,
    body: BoxStream<'static, Result<Vec<u8>>>,
}

impl Stream for Media {
    type Item = Result<Vec<u8>>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.body.poll_next_unpin(context)
    }
}

impl fmt::Debug for Media {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Media")
            .field("mime", &self.mime)
            .field("length", &self.length)
            .finish_non_exhaustive()
    }
}

/// The bytes to upload.
#[derive(Clone)]
pub struct Content {
    mime: String,
    source: Source,
}

#[derive(Clone)]
enum Source {
    File(PathBuf),
    Bytes(Vec<u8>),
}

impl Content {
    /// A file of media type `mime`. It is streamed from the disk, whatever its size.
    pub fn file(mime: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        Self { mime: mime.into(), source: Source::File(path.into()) }
    }

    /// Bytes of media type `mime`.
    pub fn bytes(mime: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { mime: mime.into(), source: Source::Bytes(bytes.into()) }
    }
}

impl fmt::Debug for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.source {
            Source::File(path) => write!(f, "Content({}, {})", self.mime, path.display()),
            Source::Bytes(bytes) => {
                write!(f, "Content({}, {})", self.mime, count(bytes.len(), "byte", "bytes"))
            }
        }
    }
}

/// What Sfera received.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Uploaded {
    /// The file's id.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// How many bytes it stored.
    #[serde(deserialize_with = "value")]
    pub length: u64,
}
