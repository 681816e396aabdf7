use std::{fmt, sync::Arc};

use futures::{StreamExt, TryStreamExt, stream};
use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::{
    Pipeline, Reply, Request,
    lenient::{option, value},
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_with::skip_serializing_none;

use crate::{auth::Session, memory::Memory, operations::Command};

pub(crate) const SYSTEM: &str = "sfera";

/// A client for Sfera MDM. Clones share one session and its connections.
#[derive(Clone)]
pub struct Sfera {
    pub(crate) pipeline: Pipeline,
    pub(crate) session: Arc<Session>,
    pub(crate) supplier_gln: Option<String>,
    pub(crate) memory: Arc<Memory>,
}

impl Command {
    /// A request with nothing but perhaps the `id` of an object.
    pub(crate) fn bare(self, id: Option<&str>) -> Result<Request> {
        self.request(id, None::<&()>)
    }

    /// A request with `data`.
    pub(crate) fn with(self, id: Option<&str>, data: &impl Serialize) -> Result<Request> {
        self.request(id, Some(data))
    }

    fn request(self, id: Option<&str>, data: Option<&impl Serialize>) -> Result<Request> {
        #[skip_serializing_none]
        #[derive(Serialize)]
        struct Envelope<'a, T> {
            cmd: &'static str,
            id: Option<&'a str>,
            data: Option<T>,
        }
        // Oracle reads an empty text as NULL, so an empty id might match every object.
        if id.is_some_and(|id| id.trim().is_empty()) {
            return Err(
                Error::invalid("the id is empty").with_origin(SYSTEM, self.operation().name)
            );
        }
        Ok(Request::new(self.operation()).json(&Envelope { cmd: self.cmd, id, data }))
    }
}

impl Sfera {
    /// Logs in now, unless there is a session already (`/login`).
    ///
    /// Every call does this by itself, and logs in once more if its session has ended.
    pub async fn log_in(&self) -> Result<()> {
        self.session.sid(&self.pipeline).await.map(drop)
    }

    /// Sends a read and gives its `data`.
    pub(crate) async fn read<T: DeserializeOwned>(&self, request: Request) -> Result<Vec<T>> {
        #[derive(Deserialize)]
        struct Listed<T> {
            /// A reply without it is none of the service's.
            #[serde(rename = "success")]
            _success: serde::de::IgnoredAny,
            /// The service leaves out what is empty.
            #[serde(default = "Vec::new")]
            data: Vec<T>,
        }
        Ok(self.pipeline.json::<Listed<T>>(request).await?.data)
    }

    /// Sends a write that makes an object, and gives the object's id.
    pub(crate) async fn create(&self, request: Request) -> Result<String> {
        let (id, reply) = self.send_write(request).await?;
        id.ok_or_else(|| reply.fault(Error::new(ErrorKind::Decode, "the reply has no id")))
    }

    /// Sends a write whose reply holds only a confirmation.
    pub(crate) async fn change(&self, request: Request) -> Result<()> {
        self.send_write(request).await.map(drop)
    }

    /// Runs `calls` as many at a time as the pipeline allows, and gives their results in order.
    pub(crate) async fn gather<T>(
        &self,
        calls: Vec<impl Future<Output = Result<T>>>,
    ) -> Result<Vec<T>> {
        stream::iter(calls).buffered(self.pipeline.concurrency()).try_collect().await
    }

    async fn send_write(&self, request: Request) -> Result<(Option<String>, Reply)> {
        #[derive(Deserialize)]
        struct Confirmation {
            #[serde(deserialize_with = "value")]
            success: bool,
            #[serde(default, deserialize_with = "option")]
            id: Option<String>,
        }
        let reply = self.pipeline.send(request).await?;
        match reply.json()? {
            Confirmation { success: true, id } => Ok((id, reply)),
            _ => Err(reply.fault(Error::new(ErrorKind::Decode, reply.excerpt()))),
        }
    }
}

impl fmt::Debug for Sfera {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Sfera").field(&self.pipeline).finish()
    }
}
