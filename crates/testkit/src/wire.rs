//! A bare HTTP/1.1 server, since a proper one will not send a broken reply.

use std::sync::{Arc, Mutex};

use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
    task::JoinHandle,
};

/// A reply, byte for byte.
#[derive(Debug, Clone)]
pub struct Canned {
    pub(crate) status: u16,
    headers: Vec<(String, String)>,
    body: Arc<[u8]>,
    cut: bool,
}

impl Canned {
    /// A whole reply.
    pub fn new(status: u16, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        let headers = vec![("content-type".to_owned(), content_type.to_owned())];
        Self { status, headers, body: body.into().into(), cut: false }
    }

    /// A JSON reply.
    pub fn json(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self::new(status, "application/json", body)
    }

    /// Adds a header.
    #[must_use]
    pub fn header(mut self, name: &str, value: &str) -> Self {
        self.headers.push((name.to_owned(), value.to_owned()));
        self
    }

    /// Promises the whole body and closes the connection after half of it.
    #[must_use]
    pub fn cut(self) -> Self {
        Self { cut: true, ..self }
    }

    fn bytes(&self) -> Vec<u8> {
        let mut head =
            format!("HTTP/1.1 {} X\r\ncontent-length: {}\r\n", self.status, self.body.len());
        self.headers.iter().for_each(|(name, value)| head += &format!("{name}: {value}\r\n"));
        let sent = if self.cut { self.body.len() / 2 } else { self.body.len() };
        [head.as_bytes(), b"connection: close\r\n\r\n", &self.body[..sent]].concat()
    }
}

#[derive(Debug)]
struct Script {
    reply: Canned,
    /// Replies to requests that hold a text. These requests are not logged.
    asides: Vec<(String, Canned)>,
    log: Vec<String>,
}

/// A server on loopback that gives every request one reply.
#[derive(Debug)]
pub struct CannedServer {
    url: String,
    script: Arc<Mutex<Script>>,
    task: JoinHandle<()>,
}

impl CannedServer {
    /// Starts answering with `reply`.
    pub async fn start(reply: Canned) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let script = Arc::new(Mutex::new(Script { reply, asides: Vec::new(), log: Vec::new() }));
        let shared = script.clone();
        let task = tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                tokio::spawn(serve(stream, shared.clone()));
            }
        });
        Self { url, script, task }
    }

    /// Its base URL.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// Answers with `reply` from now on.
    pub fn set(&self, reply: Canned) {
        self.script.lock().unwrap().reply = reply;
    }

    /// Answers requests whose text holds `text` with `reply`, and leaves them out of the log.
    pub fn aside(&self, text: &str, reply: Canned) {
        self.script.lock().unwrap().asides.push((text.to_owned(), reply));
    }

    /// Takes the requests received so far, each as its decoded line, headers and body.
    pub fn take_requests(&self) -> Vec<String> {
        std::mem::take(&mut self.script.lock().unwrap().log)
    }
}

impl Drop for CannedServer {
    fn drop(&mut self) {
        self.task.abort();
    }
}

async fn serve(stream: TcpStream, script: Arc<Mutex<Script>>) -> std::io::Result<()> {
    let mut stream = BufReader::new(stream);
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") && stream.read_line(&mut head).await? > 0 {}
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
    let mut body = vec![0; length.map_or(0, |length| length.parse().unwrap())];
    stream.read_exact(&mut body).await?;
    let request = describe(&head, &body);
    let reply = {
        let mut script = script.lock().unwrap();
        match script.asides.iter().find(|(text, _)| request.contains(text)) {
            Some((_, reply)) => reply.clone(),
            None => {
                script.log.push(request);
                script.reply.clone()
            }
        }
    };
    stream.write_all(&reply.bytes()).await?;
    stream.shutdown().await
}

fn describe(head: &str, body: &[u8]) -> String {
    const NOISE: [&str; 4] = ["host:", "user-agent:", "accept-encoding:", "content-length:"];
    let mut lines = head.trim_end().lines();
    let line = lines.next().unwrap_or_default().trim_end_matches(" HTTP/1.1");
    let (mut text, query) =
        line.split_once('?').map_or((line.to_owned(), ""), |(l, q)| (l.to_owned(), q));
    for pair in query.split_terminator('&') {
        let pair = pair.replace('+', " ");
        text +=
            &format!("\n  ?{}", percent_encoding::percent_decode_str(&pair).decode_utf8_lossy());
    }
    let mut headers: Vec<_> =
        lines.filter(|line| !NOISE.iter().any(|n| line.starts_with(n))).collect();
    headers.sort_unstable();
    text += &format!(
        "\n{}\n\n{}",
        headers.join("\n"),
        String::from_utf8_lossy(body).replace("\r\n", "\n")
    );
    match headers.iter().find_map(|line| line.split_once("boundary=")) {
        Some((_, boundary)) => text.replace(boundary, "BOUNDARY"),
        None => text,
    }
}
