use markirovka_core::RawRequest;
use reqwest::Method;

/// What an operation does to the service, which decides when it may be sent again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// Changes nothing.
    Read,
    /// The identical request has the same result.
    WriteSafe,
    /// Sent again only when it surely did not happen.
    Write,
    /// Issues a token. The [`TokenCache`](crate::TokenCache) keeps these one at a time.
    Login,
}

/// One operation of a service.
#[derive(Debug, Clone)]
pub struct Operation {
    /// Its name in errors, traces and the folders of fixtures.
    pub name: &'static str,
    /// Its HTTP method.
    pub method: Method,
    /// Its path below the base URL. Each `{placeholder}` is filled by
    /// [`Request::segment`](crate::Request::segment).
    pub path: &'static str,
    /// What it does.
    pub effect: Effect,
    /// The names of the [`Limit`](crate::Limit)s that it counts against.
    pub limits: &'static [&'static str],
}

impl Operation {
    /// An operation that counts against no limit.
    pub const fn new(
        name: &'static str,
        method: Method,
        path: &'static str,
        effect: Effect,
    ) -> Self {
        Self { name, method, path, effect, limits: &[] }
    }

    /// Names the limits that it counts against.
    #[must_use]
    pub const fn limited_by(mut self, limits: &'static [&'static str]) -> Self {
        self.limits = limits;
        self
    }

    /// The operation among `known` that `raw` calls. One that is not known is a write, whatever its
    /// method: some of these services write on a GET.
    pub fn of_raw(known: &[Self], raw: &RawRequest) -> Self {
        let path = raw.path.split(['?', '#']).next().unwrap_or_default();
        let candidates =
            known.iter().filter(|op| op.method == raw.method.as_str() && op.is_at(path));
        let most_literal = candidates.min_by_key(|op| op.path.matches('{').count());
        most_literal.cloned().unwrap_or(Self::new("raw", Method::POST, "", Effect::Write))
    }

    /// Whether it may change anything.
    pub fn writes(&self) -> bool {
        matches!(self.effect, Effect::Write | Effect::WriteSafe)
    }

    fn is_at(&self, path: &str) -> bool {
        let ours = self.path.trim_matches('/').split('/');
        let theirs = path.trim_matches('/').split('/');
        ours.clone().count() == theirs.clone().count()
            && ours.zip(theirs).all(|(ours, theirs)| ours == theirs || ours.starts_with('{'))
    }
}
