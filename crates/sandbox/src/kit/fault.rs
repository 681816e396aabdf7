use std::time::Duration;

use super::Request;

/// A failure for a [`Server`](crate::Server) to stage. By default it hits the next request, once.
///
/// ```
/// # use markirovka_sandbox::Fault;
/// let third_and_fourth_poll = Fault::status(503).on("GET", "/v3/feed-status").after(2).times(2);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Fault {
    pub(super) effect: Effect,
    pub(super) acts: bool,
    route: Option<(String, String)>,
    body_part: Option<String>,
    skip: usize,
    pub(super) times: usize,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Effect {
    Drop,
    Cut,
    Status(u16),
    Html(u16),
    RateLimited(u64),
    Delay(Duration),
}

impl Fault {
    fn new(effect: Effect, acts: bool) -> Self {
        Self { effect, acts, route: None, body_part: None, skip: 0, times: 1 }
    }

    /// Carries the request out, then closes the connection.
    pub fn drop_reply() -> Self {
        Self::new(Effect::Drop, true)
    }

    /// Closes the connection without carrying the request out.
    pub fn drop_request() -> Self {
        Self::new(Effect::Drop, false)
    }

    /// Carries the request out, and sends only half of the reply's body.
    pub fn cut_body() -> Self {
        Self::new(Effect::Cut, true)
    }

    /// Carries the request out, and holds the reply back.
    pub fn delay(duration: Duration) -> Self {
        Self::new(Effect::Delay(duration), true)
    }

    /// Answers with `status` and an empty body.
    pub fn status(status: u16) -> Self {
        Self::new(Effect::Status(status), false)
    }

    /// Answers with `status` and a gateway's HTML page.
    pub fn html(status: u16) -> Self {
        Self::new(Effect::Html(status), false)
    }

    /// Answers 429, with this many seconds in `Retry-After`.
    pub fn rate_limited(retry_after: u64) -> Self {
        Self::new(Effect::RateLimited(retry_after), false)
    }

    /// Carries the request out before failing, as behind a gateway that gave up.
    pub fn after_acting(self) -> Self {
        Self { acts: true, ..self }
    }

    /// Hits only requests with this method whose path ends with `path`.
    pub fn on(self, method: &str, path: &str) -> Self {
        Self { route: Some((method.to_ascii_uppercase(), path.to_owned())), ..self }
    }

    /// Hits only requests whose body holds `text`, such as a Sfera command.
    pub fn with_body(self, text: &str) -> Self {
        Self { body_part: Some(text.to_owned()), ..self }
    }

    /// Lets this many matching requests pass first.
    pub fn after(self, skip: usize) -> Self {
        Self { skip, ..self }
    }

    /// Hits this many requests.
    pub fn times(self, times: usize) -> Self {
        Self { times, ..self }
    }

    /// Counts `request` if it matches, and says whether the fault strikes it.
    pub(super) fn strikes(&mut self, request: &Request) -> bool {
        let on_route = |(method, path): &(String, String)| {
            request.method == *method && request.path.ends_with(path)
        };
        let in_body = |text: &String| String::from_utf8_lossy(&request.body).contains(text);
        if self.times == 0
            || !self.route.iter().all(on_route)
            || !self.body_part.iter().all(in_body)
        {
            return false;
        }
        let strikes = self.skip == 0;
        *(if strikes { &mut self.times } else { &mut self.skip }) -= 1;
        strikes
    }
}
