//! From a statement to the documents that it takes.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use markirovka_core::{
    CodeFacts, CodeState, ConsignmentCode, Error, Ownership, PackageCode, Result, Standing,
    Statement, Step,
};
use tokio::time::Instant;

use super::{
    body,
    items::{Contents, contents_of, needs_tnved},
    products::{fill_in, or_nothing},
    route::{Note, Route},
    standing,
};
use crate::{
    Gismt,
    api::ProductGroup,
    config::{limits, today},
    filed::read_code,
    groups,
};

impl Gismt {
    pub(super) async fn plan(&self, statement: &Statement) -> Result<Vec<Statement>> {
        let group = ProductGroup::named(&statement.group);
        let route = Route::of(statement)?;
        if !matches!(route, Route::EaeuImport(_)) {
            self.check(&statement.about([]))?;
        }
        check_each_code_is_once(statement)?;
        let mut documents = match route {
            Route::CustomsCode => self.by_heading(statement, &group).await?,
            Route::CustomsImport => self.by_customs_code(statement, &group).await?,
            Route::EaeuImport(_) => self.import_from_eaeu(statement, &group).await?,
            Route::Production | Route::VoluntaryImport => {
                self.wait_until_applied(statement, &group).await?;
                statement.split(limits::DOCUMENT_CODES)
            }
            Route::EaeuShipment(_) => self.unpacked_for_shipment(statement, &group).await?,
            Route::Unpacking | Route::Acceptance => statement.split(limits::DOCUMENT_CODES),
            _ => split(statement, self.without_ended_boxes(statement, &group).await?),
        };
        if needs_tnved(route) && statement.with.get("tnved_code").is_none() {
            let tnveds =
                self.tnveds(statement, statement.trees().flatten().collect(), &group).await?;
            for document in &mut documents {
                let units = document.trees().flatten().filter_map(PackageCode::marked);
                let gtins: BTreeSet<_> = units.map(|unit| unit.gtin()).collect();
                fill_in(document, gtins, &tnveds);
            }
        }
        for document in &mut documents {
            document.group = group.to_string();
            // A declaration has its date in its number, and production mostly has no default date.
            if document.declaration.is_none()
                && !matches!(
                    route,
                    Route::Production | Route::CustomsImport | Route::VoluntaryImport
                )
            {
                document.date.get_or_insert_with(today);
            }
        }
        Ok(documents)
    }

    /// Fails if the document could not be written.
    pub(super) fn check(&self, document: &Statement) -> Result<()> {
        body::json(document, Route::of(document)?, self.taxpayer_id()?, &self.default_spellings())?;
        Ok(())
    }

    async fn wait_until_applied(&self, statement: &Statement, group: &ProductGroup) -> Result<()> {
        if groups::is_applied_by_download(group) {
            let since = Instant::now();
            for batch in statement.codes.chunks(limits::LOOKUP_BATCH) {
                or_nothing(self.facts_once_applied(batch, group, since).await)?;
            }
        }
        Ok(())
    }

    /// One customs code covers goods of one TN VED heading. A box goes by its first unit.
    async fn by_heading(
        &self,
        statement: &Statement,
        group: &ProductGroup,
    ) -> Result<Vec<Statement>> {
        self.wait_until_applied(statement, group).await?;
        let first_unit =
            |tree: Vec<_>| tree.into_iter().find(|code: &&PackageCode| code.marked().is_some());
        let units: Vec<_> = statement.trees().map(first_unit).collect();
        let tnveds =
            self.tnveds(statement, units.iter().flatten().copied().collect(), group).await?;
        let mut by_heading = BTreeMap::<_, Vec<_>>::new();
        for (code, unit) in statement.codes.iter().zip(units) {
            let tnved = unit.and_then(|unit| tnveds.get(&unit.marked()?.gtin()));
            by_heading.entry(tnved.map(|tnved| tnved.group())).or_default().push(code);
        }
        Ok(by_heading.into_values().flat_map(|codes| split(statement, codes)).collect())
    }

    /// Goods under a customs code are imported by that code, in a document of their own.
    async fn by_customs_code(
        &self,
        statement: &Statement,
        group: &ProductGroup,
    ) -> Result<Vec<Statement>> {
        let mut covered = BTreeMap::<ConsignmentCode, Vec<_>>::new();
        let mut loose = Vec::new();
        let mut ready = HashSet::new();
        let mut partly_imported = HashSet::new();
        let since = Instant::now();
        for batch in statement.codes.chunks(limits::LOOKUP_BATCH) {
            let mut facts =
                or_nothing(self.facts_once_applied(batch, group, since).await)?.into_iter();
            for code in batch {
                let facts = facts.next().unwrap_or_else(|| CodeFacts::unknown(code.clone()));
                let Some(customs_code) = facts.customs_code.clone() else {
                    loose.push(code);
                    continue;
                };
                match standing::of(statement, &facts) {
                    Standing::Ready => ready.insert(customs_code.clone()),
                    Standing::Done => partly_imported.insert(customs_code.clone()),
                    _ => false,
                };
                covered.entry(customs_code).or_default().push(code);
            }
        }
        let mut documents = Vec::new();
        for (customs_code, codes) in covered {
            if !ready.contains(&customs_code) || partly_imported.contains(&customs_code) {
                loose.extend(codes);
                continue;
            }
            let mut document = statement.about(codes.into_iter().cloned());
            document.note = Some(Note::CustomsCode(customs_code.as_str()).text());
            self.check_covers(&document, customs_code.as_str(), group).await?;
            documents.push(document);
        }
        documents.extend(split(statement, loose));
        Ok(documents)
    }

    /// Fails if naming `customs_code` would import goods that are not in `document`.
    pub(super) async fn check_covers(
        &self,
        document: &Statement,
        customs_code: &str,
        group: &ProductGroup,
    ) -> Result<()> {
        let answers = self.answers(&[customs_code.to_owned()], Some(group)).await?;
        let named: HashSet<_> = document.codes.iter().collect();
        let mut covered = answers.values().flat_map(|details| &details.child);
        match covered.find(|child| !read_code(child).is_some_and(|code| named.contains(&code))) {
            None => Ok(()),
            Some(other) => Err(Error::invalid(format!(
                "the customs code {customs_code} also covers {other}, which is not among these \
                 goods or cannot be imported. Import all that it covers together, or change it \
                 in the cabinet"
            ))),
        }
    }

    /// The statement's codes, with the goods of each box that was taken apart in place of that box.
    async fn without_ended_boxes<'a>(
        &self,
        statement: &'a Statement,
        group: &ProductGroup,
    ) -> Result<Vec<&'a PackageCode>> {
        let contents = contents_of(statement);
        let mut named = Vec::new();
        let mut level: Vec<_> = statement.codes.iter().collect();
        while !level.is_empty() {
            let has_ended = |facts: &CodeFacts| facts.state == Some(CodeState::Unpacked);
            let ended = self.packages_where(&level, &contents, group, has_ended).await?;
            level = open(level, &ended, &contents, &mut named);
        }
        Ok(named)
    }

    /// A shipment takes only loose units. So its packages are unpacked first, outer ones first.
    /// One that is not fit to ship stays whole, and is refused as it is.
    async fn unpacked_for_shipment(
        &self,
        statement: &Statement,
        group: &ProductGroup,
    ) -> Result<Vec<Statement>> {
        let contents = contents_of(statement);
        let mut documents = Vec::new();
        let mut named = Vec::new();
        let mut level: Vec<_> = statement.codes.iter().collect();
        while !level.is_empty() {
            let can_open = |facts: &CodeFacts| {
                let is_fit = facts.state == Some(CodeState::InCirculation)
                    && facts.special_state.is_none()
                    && facts.blocked_by.is_empty();
                facts.ownership == Ownership::Own
                    && (is_fit || facts.state == Some(CodeState::Unpacked))
            };
            let opened = self.packages_where(&level, &contents, group, can_open).await?;
            let packages = level.iter().copied().filter(|code| opened.contains(*code)).cloned();
            let unpacking = Statement::new(Step::Unpacked, group.as_str(), packages);
            documents.extend(unpacking.split(limits::DOCUMENT_CODES));
            level = open(level, &opened, &contents, &mut named);
        }
        documents.extend(split(statement, named));
        Ok(documents)
    }

    /// Those of `codes` whose contents are known, and whose facts pass `test`.
    async fn packages_where(
        &self,
        codes: &[&PackageCode],
        contents: &Contents<'_>,
        group: &ProductGroup,
        test: fn(&CodeFacts) -> bool,
    ) -> Result<HashSet<PackageCode>> {
        let packages: Vec<_> =
            codes.iter().copied().filter(|it| contents.contains_key(it)).cloned().collect();
        let mut passed = HashSet::new();
        for batch in packages.chunks(limits::LOOKUP_CODES) {
            let facts = or_nothing(self.facts(batch, Some(group)).await)?;
            passed.extend(facts.into_iter().filter(test).map(|facts| facts.code));
        }
        Ok(passed)
    }
}

/// Gives what the `opened` packages of `level` hold, and moves the rest of `level` to `named`.
fn open<'a>(
    level: Vec<&'a PackageCode>,
    opened: &HashSet<PackageCode>,
    contents: &Contents<'a>,
    named: &mut Vec<&'a PackageCode>,
) -> Vec<&'a PackageCode> {
    let mut below = Vec::new();
    for code in level {
        match contents.get(code) {
            Some(inside) if opened.contains(code) => below.extend(inside.iter()),
            _ => named.push(code),
        }
    }
    below
}

/// As [`Statement::split`], for some of the statement's codes, and without copying them all first.
pub(super) fn split(statement: &Statement, codes: Vec<&PackageCode>) -> Vec<Statement> {
    let contents = contents_of(statement);
    let mut parts = Vec::new();
    let mut part = Vec::new();
    let mut part_size = 0;
    for code in codes {
        let mut size = 0;
        let mut unopened = vec![code];
        while let Some(next) = unopened.pop() {
            size += 1;
            unopened.extend(contents.get(next).copied().unwrap_or_default());
        }
        if part_size + size > limits::DOCUMENT_CODES && !part.is_empty() {
            parts.push(statement.about(std::mem::take(&mut part)));
            part_size = 0;
        }
        part_size += size;
        part.push(code.clone());
    }
    if !part.is_empty() {
        parts.push(statement.about(part));
    }
    parts
}

/// A code that stands twice fails a document. This also rules out a package that holds itself.
pub(super) fn check_each_code_is_once(statement: &Statement) -> Result<()> {
    // A pallet and a box on it can be taken apart together.
    if statement.step == Step::Unpacked {
        return Ok(());
    }
    let mut seen = HashSet::new();
    match statement.trees().flatten().find(|code| !seen.insert(*code)) {
        Some(code) => {
            Err(Error::invalid(format!("{code} is named twice, by itself or inside a package")))
        }
        None => Ok(()),
    }
}
