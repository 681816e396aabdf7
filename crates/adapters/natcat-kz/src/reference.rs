//! Cached reference data: the attributes, the small dictionaries, and paths through ОКТРУ.

use std::sync::Arc;

use markirovka_core::{Choice, Field, Problem, Result};

use crate::{
    Natcat,
    api::{Attribute, DictionaryItem},
    cache::age,
    config::{HUGE_DICTIONARIES, OKTRU_DICTIONARY, PAGE_SIZE, codes, guesses},
    error,
};

/// How many of its allowed values a [`Problem`] prints.
const SHOWN_BY_A_PROBLEM: usize = 12;

impl Natcat {
    /// The attributes of a base card.
    pub(crate) async fn definitions(&self) -> Result<Arc<Vec<Attribute>>> {
        let load = async { Ok(Arc::new(self.attributes().await?)) };
        self.cache.attributes.get_or_load((), age::REFERENCE, load).await
    }

    /// The entries of a dictionary that are in use. One that is too large or is not served has
    /// none here, and the catalog checks its codes at moderation.
    pub(crate) async fn choices(&self, dictionary: &str) -> Result<Arc<Vec<Choice>>> {
        if HUGE_DICTIONARIES.iter().any(|huge| huge.eq_ignore_ascii_case(dictionary)) {
            return Ok(Arc::default());
        }
        let load = async {
            match self.read_choices(dictionary).await {
                Err(error) if error::is_refusal(&error) => Ok(Arc::default()),
                choices => choices.map(Arc::new),
            }
        };
        self.cache.choices.get_or_load(dictionary.to_owned(), age::REFERENCE, load).await
    }

    async fn read_choices(&self, dictionary: &str) -> Result<Vec<Choice>> {
        let mut choices = Vec::new();
        let mut next = Some(1);
        while let Some(number) = next {
            let page = self.dictionary_page(dictionary, number, PAGE_SIZE).await?;
            if page.total_pages > guesses::MAX_DICTIONARY_PAGES {
                return Ok(Vec::new());
            }
            next = page.next(number);
            for item in page.content.into_iter().filter(|item| !item.is_deleted) {
                let names = [item.properties.name_ru, item.properties.name_kk];
                choices.push(Choice::new(item.code).named(names.into_iter().flatten()));
            }
        }
        Ok(choices)
    }

    /// The leaf of ОКТРУ with this code, or problems that list where to go on from. A code begins
    /// with its parent's, so one level is read for each of its parts.
    pub(crate) async fn category(
        &self,
        code: &str,
    ) -> Result<Result<DictionaryItem, Vec<Problem>>> {
        let mut parent: Option<DictionaryItem> = None;
        loop {
            let level = self.categories_below(parent.as_ref().map(|parent| parent.id)).await?;
            let depth = parent.as_ref().map_or(0, |parent| parent.code.len());
            let on_path = |item: &&DictionaryItem| {
                let rest = code.strip_prefix(&item.code);
                item.code.len() > depth
                    && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
            };
            let Some(item) = level.iter().find(on_path) else {
                return Ok(Err(no_leaf(code, parent.as_ref(), &level)));
            };
            match (item.has_child, item.code == code) {
                (false, true) => return Ok(Ok(item.clone())),
                (false, false) => return Ok(Err(no_leaf(code, parent.as_ref(), &level))),
                (true, _) => parent = Some(item.clone()),
            }
        }
    }

    async fn categories_below(&self, parent: Option<u64>) -> Result<Arc<Vec<DictionaryItem>>> {
        let load = async {
            let mut items = match parent {
                Some(id) => self.dictionary_children(OKTRU_DICTIONARY, id).await?,
                None => self.dictionary_roots(OKTRU_DICTIONARY).await?,
            };
            items.retain(|item| !item.is_deleted);
            items.sort_by(|a, b| a.code.cmp(&b.code));
            Ok(Arc::new(items))
        };
        self.cache.categories.get_or_load(parent, age::REFERENCE, load).await
    }
}

/// `level` holds the children of `parent`, which is as far as `code` leads.
fn no_leaf(code: &str, parent: Option<&DictionaryItem>, level: &[DictionaryItem]) -> Vec<Problem> {
    let message = match parent {
        Some(group) if group.code == code => {
            format!("{} is a group of ОКТРУ; choose a code below it", label(group))
        }
        Some(group) => {
            format!("ОКТРУ has no code \"{code}\" in use; choose one below {}", label(group))
        }
        None if code.is_empty() => "the ОКТРУ code is missing; start from a top group".to_owned(),
        None => format!("ОКТРУ has no code \"{code}\" in use; start from a top group"),
    };
    let field = Field::Attribute(codes::OKTRU.to_owned());
    let labels: Vec<_> = level.iter().map(label).collect();
    let mut problems = vec![Problem::error(message).field(field.clone()).allowed(&labels)];
    // The catalog has no search, so this list is the user's only way down and must show whole.
    if let Some(rest) = labels.get(SHOWN_BY_A_PROBLEM..).filter(|rest| !rest.is_empty()) {
        let message = format!("the other codes at this level: {}", rest.join(", "));
        problems.push(Problem::warning(message).field(field));
    }
    problems
}

fn label(item: &DictionaryItem) -> String {
    match &item.properties.name_ru {
        Some(name) => format!("{} ({name})", item.code),
        None => item.code.clone(),
    }
}
