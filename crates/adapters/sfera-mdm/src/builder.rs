use std::sync::Arc;

use markirovka_core::{Environment, Error, Result, Secret};
use markirovka_http::{HttpOptions, Pipeline};

use crate::{Sfera, auth::Session, client::SYSTEM, config::HOSTS};

#[bon::bon]
impl Sfera {
    /// Starts a client. It needs an environment, a login and a password, and logs in on first use.
    #[builder(
        builder_type(doc {
            /// The settings of a [`Sfera`] client.
        }),
        finish_fn(name = build, doc {
            /// Checks the settings and makes the client. Nothing is sent.
        }),
    )]
    pub fn new(
        /// Production, or the URL up to `/login`. No test environment is known.
        environment: Environment,
        /// The account's name.
        #[builder(into)]
        login: Option<String>,
        /// The account's password.
        #[builder(into)]
        password: Option<Secret>,
        /// The account's own GLN. With it, publishing leaves other suppliers' cards of the same
        /// GTIN alone. Without it, every card that the login sees counts as its own.
        #[builder(into)]
        supplier_gln: Option<String>,
        /// Timeouts, retries, a proxy and the like.
        #[builder(into)]
        http: Option<HttpOptions>,
    ) -> Result<Self> {
        let (Some(login), Some(password)) = (login, password) else {
            return Err(Error::config("sfera needs a login and a password"));
        };
        for (what, text) in [("login", login.as_str()), ("password", password.expose())] {
            if text.is_empty() || text.contains(char::is_control) {
                let cause = format!("the sfera {what} is empty or holds a control character");
                return Err(Error::config(cause));
            }
        }
        let is_gln = |gln: &String| gln.len() == 13 && gln.bytes().all(|b| b.is_ascii_digit());
        if let Some(gln) = &supplier_gln
            && !is_gln(gln)
        {
            return Err(Error::config("the sfera supplier's GLN must have 13 digits"));
        }
        let session = Arc::new(Session::new(login, password));
        let http = http.unwrap_or_default();
        let pipeline = Pipeline::new(SYSTEM, &environment, HOSTS, http, session.clone())?;
        Ok(Self { pipeline, session, supplier_gln, memory: Arc::default() })
    }
}
