//! How one installation differs from the other.

use serde::{Serialize, de::DeserializeOwned};

use super::{
    assortment::Range,
    terms::{DocumentKind, Group},
};

/// One of the two installations, with the state that only it has.
pub trait Installation: Default + Serialize + DeserializeOwned + Send + 'static {
    #[doc(hidden)]
    const PROFILE: Profile;
}

/// An installation's participants, goods and habits.
#[derive(Debug)]
pub struct Profile {
    /// The name of its simulator's type.
    pub(crate) name: &'static str,
    pub(crate) api_key: &'static str,
    pub(crate) api_key_id: &'static str,
    pub(crate) other_api_key: &'static str,
    pub(crate) login: &'static str,
    pub(crate) password: &'static str,
    pub(crate) tin: &'static str,
    pub(crate) other_tin: &'static str,
    /// The names of the participant and of the other one.
    pub(crate) party_names: [&'static str; 2],
    /// The form of a company, in Russian and in the country's language.
    pub(crate) legal_forms: [&'static str; 2],
    pub(crate) country: &'static str,
    /// The key of the country's language in a text of several languages.
    pub(crate) language: &'static str,
    pub(crate) gs1_prefix: &'static str,
    /// Where its codes' numbers begin, so that the installations never issue the same code.
    pub(crate) code_numbers_from: u64,
    /// The groups that the participant has a contract for.
    pub(crate) groups: &'static [Group],
    pub(crate) local_goods: &'static [Range],
    /// The word for a kind of document in searches and histories.
    pub(crate) document_type: fn(DocumentKind) -> String,
    pub(crate) habits: Habits,
}

/// Whose manual the shared methods follow, where the two disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Habits {
    Asl,
    Ismpt,
}

impl Profile {
    pub(crate) fn is_ismpt(&self) -> bool {
        self.habits == Habits::Ismpt
    }
}
