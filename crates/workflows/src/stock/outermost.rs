//! A statement names the outermost package, since naming a code inside one breaks that package up.

use std::collections::{HashMap, HashSet};

use markirovka_core::{
    Aggregate, CodeOutcome, PackageCode, Packing, Result, Standing, Statement, Step,
};

use super::{DEEPEST, PAGE, filing::Filer};

/// How codes are packed: as the service tells, or else as the store has it.
#[derive(Default)]
struct Packaging {
    /// The packages that hold some of the codes, each with those that were seen in it.
    seen_inside: HashMap<PackageCode, Vec<PackageCode>>,
    /// All that a package holds, one level down.
    contents: HashMap<PackageCode, Vec<PackageCode>>,
}

impl Filer<'_> {
    /// `statement` with each package that it covers whole in place of what is inside. Codes that lie
    /// in a package with others are refused, unless the step is one that takes goods out of packages.
    pub(super) async fn by_outermost_package(
        &mut self,
        statement: &Statement,
    ) -> Result<Statement> {
        let mut given = HashSet::new();
        let level: Vec<_> =
            statement.codes.iter().filter(|code| given.insert(*code)).cloned().collect();
        if statement.step == Step::Unpacked {
            return Ok(statement.about(level));
        }

        let mut packaging = Packaging::default();
        for packed in &statement.packages {
            packaging.contents.insert(packed.package.clone(), packed.contents.clone());
        }
        let mut named = self.learn(&mut packaging, level, &statement.group).await?;
        let mut stranded = Vec::new();
        let mut judged = HashSet::new();
        for _ in 0..DEEPEST {
            let mut holders: Vec<_> = packaging.seen_inside.keys().cloned().collect();
            holders.retain(|holder| !given.contains(holder) && !judged.contains(holder));
            holders.sort();
            if holders.is_empty() {
                break;
            }
            let mut above = Packaging::default();
            self.learn(&mut above, holders.clone(), &statement.group).await?;
            packaging.contents.extend(above.contents);
            let parents: HashMap<_, _> = (above.seen_inside.iter())
                .flat_map(|(parent, inside)| inside.iter().map(move |code| (code, parent)))
                .collect();
            // A pallet is judged only after all its boxes are, so it waits for the next round.
            let (later, now): (Vec<_>, Vec<_>) =
                holders.into_iter().partition(|holder| above.seen_inside.contains_key(holder));
            let now = if now.is_empty() { later } else { now };
            for holder in now {
                judged.insert(holder.clone());
                let inside = packaging.seen_inside.remove(&holder).unwrap_or_default();
                let is_whole =
                    packaging.contents.get(&holder).is_some_and(|all| all.len() <= inside.len());
                if !is_whole {
                    stranded.extend(inside.into_iter().map(|code| (code, holder.clone())));
                } else if let Some(parent) = parents.get(&holder) {
                    packaging.seen_inside.entry((*parent).clone()).or_default().push(holder);
                } else {
                    named.push(holder);
                }
            }
        }
        drop(given);
        named.extend(self.judge_stranded(statement, stranded).await?);
        self.learn_inner_boxes(&mut packaging, &statement.group).await?;

        let mut whole = statement.about([]);
        whole.products.clone_from(&statement.products);
        let packages = packaging.contents.into_iter();
        whole.packages = packages.map(|(code, inside)| Aggregate::new(code, inside)).collect();
        whole.packages.sort_by(|one, other| one.package.cmp(&other.package));
        Ok(whole.about(named))
    }

    /// Notes what each of `codes` lies in and holds, and gives those that lie in nothing.
    async fn learn(
        &self,
        packaging: &mut Packaging,
        codes: Vec<PackageCode>,
        group: &str,
    ) -> Result<Vec<PackageCode>> {
        let ledger = self.stock.store.ledger();
        let mut loose = Vec::new();
        for page in codes.chunks(PAGE) {
            let asked: Vec<_> = page.iter().collect();
            let mut parents = ledger.parents(&asked).await?;
            packaging.contents.extend(ledger.contents(&asked).await?);
            for facts in self.look_up(page, Some(group)).await?.unwrap_or_default() {
                match facts.packing {
                    Packing::Inside(parent) => {
                        parents.insert(facts.code.clone(), parent);
                    }
                    Packing::Loose => {
                        parents.remove(&facts.code);
                    }
                    _ => {}
                }
                if let Some(contents) = facts.contents.filter(|contents| !contents.is_empty()) {
                    packaging.contents.insert(facts.code, contents);
                }
            }
            for code in page {
                match parents.remove(code) {
                    Some(parent) => {
                        packaging.seen_inside.entry(parent).or_default().push(code.clone())
                    }
                    None => loose.push(code.clone()),
                }
            }
        }
        Ok(loose)
    }

    /// Opens the boxes on a pallet that was named as a whole, so that its units are known.
    async fn learn_inner_boxes(&self, packaging: &mut Packaging, group: &str) -> Result<()> {
        let mut opened = HashSet::new();
        for _ in 0..DEEPEST {
            let inside = packaging.contents.values().flatten();
            let mut closed: Vec<_> =
                inside.filter(|code| code.marked().is_none()).cloned().collect();
            closed.retain(|code| {
                !packaging.contents.contains_key(code) && opened.insert(code.clone())
            });
            if closed.is_empty() {
                break;
            }
            self.learn(packaging, closed, group).await?;
        }
        Ok(())
    }

    /// Of codes that lie in a package with others, gives those that are named all the same.
    async fn judge_stranded(
        &mut self,
        statement: &Statement,
        stranded: Vec<(PackageCode, PackageCode)>,
    ) -> Result<Vec<PackageCode>> {
        let mut named = Vec::new();
        let may_open = matches!(statement.step, Step::Withdrawn | Step::Returned);
        for page in stranded.chunks(PAGE) {
            let codes: Vec<_> = page.iter().map(|(code, _)| code.clone()).collect();
            if may_open {
                named.extend(codes);
                continue;
            }
            // A code for which the statement is already true is sent nowhere, and so breaks nothing.
            let mut settled = HashSet::new();
            for facts in self.look_up(&codes, Some(&statement.group)).await?.unwrap_or_default() {
                if self.circulation()?.standing(statement, &facts) != Standing::Ready {
                    settled.insert(facts.code);
                }
            }
            for (code, holder) in page {
                if settled.contains(code) {
                    named.push(code.clone());
                    continue;
                }
                let reason = format!(
                    "it lies in {holder} with other goods; name that package in a file, or unpack it first"
                );
                self.summary.refused.push(CodeOutcome::new(code.clone(), false, Some(reason)));
            }
        }
        Ok(named)
    }
}
