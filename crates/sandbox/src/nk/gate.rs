//! What is checked before every method: credentials, quotas and conditional requests.

use serde_json::json;

use super::{
    Catalog, Fork, Quota,
    account::Account,
    api::{self, Method},
    call::{Answer, Call, Outcome, Refusal},
};
use crate::kit::{Context, Request, Response};

impl Catalog {
    pub(crate) fn handle(&mut self, request: &Request, context: &Context) -> Response {
        self.only_read = false;
        if let Some(response) = self.logins.handle(request, context) {
            return response;
        }
        self.only_read = true;
        self.advance(context.now);
        let response = self.serve(request, context).unwrap_or_else(refuse);
        // With no delays, a feed is through before its sender can ask.
        self.advance(context.now);
        response
    }

    fn serve(&mut self, request: &Request, context: &Context) -> Outcome<Response> {
        let method =
            api::find(self, request).ok_or_else(|| Refusal::new(501, "Метод не существует"))?;
        self.only_read &= !method.writes();
        let account = self.authenticate(request, context)?;
        if request.param("format").is_some_and(|format| !["json", "xml"].contains(&format)) {
            return Err(Refusal::parameter("format"));
        }
        let api_version = if method.path.starts_with("/v4") { 4 } else { 3 };
        let call = Call { account, now: context.now, api_version, request, context };

        // A 304 is free, even with the quota spent, so a conditional read is tried first.
        let known = request.header("if-none-match").filter(|_| method.has_etag);
        let tried = known.map(|_| (method.run)(self, &call));
        if let Some(Ok(Answer { etag: Some(etag), .. })) = &tried
            && known == Some(&quoted(etag))
        {
            return Ok(Response::empty(304).header("etag", quoted(etag)));
        }

        let wait = self.quotas(method).filter_map(|(_, quota)| quota.wait(call.now)).max();
        let mut response = if let Some(seconds) = wait {
            refuse(Refusal::new(429, "Превышен лимит запросов к API"))
                .header("retry-after", seconds)
        } else {
            for (_, quota) in self.quotas(method) {
                quota.charge(call.now);
            }
            tried.unwrap_or_else(|| (method.run)(self, &call)).map_or_else(refuse, respond)
        };
        for (name, quota) in self.quotas(method) {
            response = response.header(name, quota.header(call.now));
        }
        Ok(response)
    }

    fn authenticate(&self, request: &Request, context: &Context) -> Outcome<Account> {
        match (request.param("apikey"), request.bearer()) {
            (Some(_), Some(_)) => Err(Refusal::parameter("apikey и token переданы вместе")),
            (Some(key), None) => Account::with_key(self.fork, key).ok_or_else(Refusal::forbidden),
            (None, Some(token))
                if token == self.fork.token() || self.logins.accepts(token, context.now) =>
            {
                Ok(Account::Main)
            }
            (None, _) => Err(Refusal::new(401, "Не авторизован")),
        }
    }

    /// The quotas that a method counts against, each with its header. NKT has only the common one.
    fn quotas(&mut self, method: &Method) -> impl Iterator<Item = (&'static str, &mut Quota)> {
        let own = match (self.fork, method.path) {
            (Fork::Kmt, "/v3/product") => Some(("api-method-usage-limit", &mut self.product_quota)),
            (Fork::Kmt, "/v3/feed") => Some(("api-feed-limit", &mut self.feed_quota)),
            _ => None,
        };
        [("api-usage-limit", &mut self.quota)].into_iter().chain(own)
    }
}

fn quoted(etag: &str) -> String {
    format!("\"{etag}\"")
}

fn respond(answer: Answer) -> Response {
    let response = Response::bytes(200, answer.content_type, answer.body);
    match &answer.etag {
        Some(etag) => response.header("etag", quoted(etag)),
        None => response,
    }
}

fn refuse(refusal: Refusal) -> Response {
    Response::json(refusal.status, &json!({"error_message": refusal.message}))
}
