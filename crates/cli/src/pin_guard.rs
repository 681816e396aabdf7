//! A token locks after a few wrong PINs, and a scheduled job would use them up in minutes. So the
//! store remembers that a PIN was refused.

use std::hash::{BuildHasher, RandomState};

use markirovka::{Error, ErrorKind, Result, Secret, SignerFault};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{settings::Section, store::LazyStore};

/// This is a stored format. Two bytes of a hash notice a changed PIN, and cannot give one back.
#[derive(Serialize, Deserialize)]
struct Refusal {
    salt: u64,
    check: [u8; 2],
}

pub(crate) struct PinGuard {
    store: LazyStore,
    /// It names the key, which several systems may share.
    note: String,
    /// The settings that may hold the PIN. With none, a person types it.
    secrets: Vec<Secret>,
    setting: String,
    retries: bool,
}

impl PinGuard {
    pub(crate) fn new(settings: &Section<'_>, store: LazyStore, retries: bool) -> Self {
        let key = ["signer", "signer_certificate", "signer_key", "signer_program"]
            .map(|name| settings.text(name).unwrap_or_default());
        let secrets = ["signer_password", "signer_arguments"].into_iter();
        Self {
            store,
            note: format!("refused pin of {}", key.join(" ")),
            secrets: secrets.filter_map(|name| settings.secret(name)).collect(),
            setting: settings.describe("signer_password"),
            retries,
        }
    }

    /// Runs `signing` unless its PIN was refused before, and remembers if it is refused now.
    pub(crate) async fn around<T>(&self, signing: impl Future<Output = Result<T>>) -> Result<T> {
        const WRONG_PIN: ErrorKind = ErrorKind::Signer(SignerFault::WrongPin);
        if self.secrets.is_empty() {
            return signing.await;
        }
        let store = self.store.if_usable().await;
        let earlier: Option<Refusal> = match store {
            Some(store) => store.notes().get(&self.note).await?,
            None => None,
        };
        if !self.retries && earlier.as_ref().is_some_and(|it| it.check == self.check(it.salt)) {
            let message = format!(
                "this PIN was refused before, and is not offered again, since wrong ones lock the \
                 key; mend {}, or give --retry-pin",
                self.setting
            );
            return Err(Error::new(WRONG_PIN, message));
        }
        let outcome = signing.await;
        match (&outcome, store) {
            (Ok(_), Some(store)) if earlier.is_some() => store.notes().remove(&self.note).await?,
            (Err(error), _) if error.kind() == WRONG_PIN => {
                if let Err(error) = self.remember().await {
                    tracing::warn!(%error, "could not note that the PIN was refused");
                }
            }
            _ => {}
        }
        outcome
    }

    async fn remember(&self) -> Result<()> {
        let salt = RandomState::new().hash_one(0_u8);
        let refusal = Refusal { salt, check: self.check(salt) };
        self.store.open().await?.notes().set(&self.note, &refusal).await
    }

    fn check(&self, salt: u64) -> [u8; 2] {
        let mut hash = Sha256::new_with_prefix(salt.to_le_bytes());
        for secret in &self.secrets {
            hash.update(secret.expose());
        }
        hash.finalize().first_chunk().copied().unwrap_or_default()
    }
}
