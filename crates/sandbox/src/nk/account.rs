//! The two organisations that the simulator knows, and the access that they give to others.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Fork, gtin::Gtin};

#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(super) enum Account {
    Main,
    /// Stands for everyone else: a supplier, a sub-account, the owner of foreign cards.
    Partner,
}

/// What an owner lets one sub-account use.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Grant {
    pub(super) owner: Account,
    pub(super) tax_id: String,
    pub(super) full: bool,
    pub(super) gtins: BTreeSet<Gtin>,
}

/// What an organisation is known by.
pub(crate) struct Identity {
    pub(crate) api_key: &'static str,
    pub(crate) tax_id: &'static str,
    name: &'static str,
}

impl Fork {
    pub(crate) const fn main(self) -> Identity {
        let (api_key, tax_id, name) = match self {
            Self::Kmt => ("kmt-sandbox-key", "7700000009", "ООО «Песочница»"),
            Self::Nkt => ("nkt-sandbox-key", "000740000015", "ТОО «Песочница»"),
        };
        Identity { api_key, tax_id, name }
    }

    pub(crate) const fn partner(self) -> Identity {
        let (api_key, tax_id, name) = match self {
            Self::Kmt => ("kmt-partner-key", "6310000012", "ООО «Партнёр»"),
            Self::Nkt => ("nkt-partner-key", "000740000025", "ТОО «Партнёр»"),
        };
        Identity { api_key, tax_id, name }
    }

    /// The main account's token that never expires.
    pub(crate) const fn token(self) -> &'static str {
        match self {
            Self::Kmt => "kmt-sandbox-token",
            Self::Nkt => "nkt-sandbox-token",
        }
    }
}

impl Account {
    const ALL: [Self; 2] = [Self::Main, Self::Partner];

    fn identity(self, fork: Fork) -> Identity {
        match self {
            Self::Main => fork.main(),
            Self::Partner => fork.partner(),
        }
    }

    pub(super) fn with_key(fork: Fork, key: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|account| account.identity(fork).api_key == key)
    }

    pub(super) fn with_tax_id(fork: Fork, tax_id: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|account| account.tax_id(fork) == tax_id)
    }

    pub(super) fn tax_id(self, fork: Fork) -> &'static str {
        self.identity(fork).tax_id
    }

    pub(super) fn name(self, fork: Fork) -> &'static str {
        self.identity(fork).name
    }

    pub(super) fn other(self) -> Self {
        match self {
            Self::Main => Self::Partner,
            Self::Partner => Self::Main,
        }
    }
}

impl Grant {
    pub(super) fn covers(&self, gtin: Gtin) -> bool {
        self.gtins.contains(&gtin) || self.full && gtin.is_russian()
    }
}
