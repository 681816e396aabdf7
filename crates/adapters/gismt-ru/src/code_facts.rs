//! What True API knows of units and packages, in neutral terms.

use std::collections::{HashMap, HashSet};

use futures::{StreamExt, stream};
use markirovka_core::{
    CodeFacts, CodeState, ConsignmentCode, Error, ErrorKind, Ownership, PackageCode, Packing,
    Release, Result,
};
use tokio::time::Instant;

use crate::{
    Gismt,
    api::{CodeDetails, CodeStatus, EmissionType, PackageType, ProductGroup, SpecialState},
    config::{guesses, limits},
    groups,
    operations::SYSTEM,
};

/// What the service told, by the text that it was asked. A code that it does not know is left out.
pub(crate) type Answers = HashMap<String, CodeDetails>;

/// Begins the special state of a code whose package has a name that is neither an SSCC nor a code.
pub(crate) const INSIDE: &str = "packed in ";

/// How boxes are written in documents. To the service, 18 and 20 digits are different boxes.
pub(crate) struct Spellings {
    short_by_default: bool,
    known: HashMap<PackageCode, String>,
}

impl Spellings {
    pub(crate) fn of(&self, code: &PackageCode) -> String {
        self.known.get(code).cloned().unwrap_or_else(|| spell(code, self.short_by_default))
    }
}

pub(crate) fn spell(code: &PackageCode, short: bool) -> String {
    match code {
        PackageCode::Shipping(sscc) if short => sscc.to_string(),
        code => code.to_string(),
    }
}

impl Gismt {
    pub(crate) async fn facts(
        &self,
        codes: &[PackageCode],
        group: Option<&ProductGroup>,
    ) -> Result<Vec<CodeFacts>> {
        let taxpayer = self.taxpayer_id()?;
        let mut facts = Vec::with_capacity(codes.len());
        for batch in codes.chunks(limits::LOOKUP_BATCH) {
            let (names, mut answers) = self.answers_in_either_form(batch, group).await?;
            self.add_relatives(&mut answers, group).await?;
            for (code, name) in batch.iter().zip(names) {
                facts.push(match answers.get(&name) {
                    Some(details) => describe(code, details, &answers, taxpayer),
                    None => CodeFacts::unknown(code.clone()),
                });
            }
        }
        Ok(facts)
    }

    /// As [`facts`](Self::facts), but it waits a little for codes that the operator is about to
    /// report as applied by itself. `since` is when the caller began to wait.
    pub(crate) async fn facts_once_applied(
        &self,
        codes: &[PackageCode],
        group: &ProductGroup,
        since: Instant,
    ) -> Result<Vec<CodeFacts>> {
        let patience = guesses::SELF_APPLIED_TIME.min(self.settings.settle_time);
        loop {
            let facts = self.facts(codes, Some(group)).await?;
            let is_early = facts.iter().any(|code| code.state == Some(CodeState::Issued));
            if !is_early || !groups::is_applied_by_download(group) || since.elapsed() >= patience {
                return Ok(facts);
            }
            self.pause().await;
        }
    }

    /// The default spelling, for boxes that are new.
    pub(crate) fn default_spellings(&self) -> Spellings {
        Spellings { short_by_default: self.settings.short_sscc, known: HashMap::new() }
    }

    /// Looks up the form in which the service knows each box among `codes`.
    pub(crate) async fn spellings(
        &self,
        mut codes: Vec<&PackageCode>,
        group: &ProductGroup,
    ) -> Result<Spellings> {
        codes.retain(|code| code.marked().is_none());
        let mut spellings = self.default_spellings();
        for batch in codes.chunks(limits::LOOKUP_CODES) {
            let boxes: Vec<_> = batch.iter().copied().cloned().collect();
            match self.answers_in_either_form(&boxes, Some(group)).await {
                Ok((names, _)) => spellings.known.extend(boxes.into_iter().zip(names)),
                Err(error) if error.kind() == ErrorKind::Forbidden => break,
                Err(error) => return Err(error),
            }
        }
        Ok(spellings)
    }

    /// The answers, and for each code the text under which its answer stands.
    async fn answers_in_either_form(
        &self,
        codes: &[PackageCode],
        group: Option<&ProductGroup>,
    ) -> Result<(Vec<String>, Answers)> {
        let short = self.settings.short_sscc;
        let mut names: Vec<_> = codes.iter().map(|code| spell(code, short)).collect();
        let mut answers = self.answers(&names, group).await?;
        let mut others = Vec::new();
        for (code, name) in codes.iter().zip(&names) {
            if code.marked().is_none() && !answers.contains_key(name) {
                others.push(spell(code, !short));
            }
        }
        let found = self.answers(&others, group).await?;
        for (code, name) in codes.iter().zip(&mut names) {
            if code.marked().is_none() && found.contains_key(&spell(code, !short)) {
                *name = spell(code, !short);
            }
        }
        answers.extend(found);
        Ok((names, answers))
    }

    /// Adds all that lies above the codes, and one unit from inside each box among them.
    async fn add_relatives(
        &self,
        answers: &mut Answers,
        group: Option<&ProductGroup>,
    ) -> Result<()> {
        let mut above: HashSet<_> = answers.values().filter_map(parent_of).cloned().collect();
        let mut below: HashSet<_> = answers.values().filter_map(sample_of).cloned().collect();
        for _ in 0..limits::PACKING_LEVELS {
            let new = above.union(&below).filter(|name| !answers.contains_key(*name));
            let mut new: Vec<_> = new.cloned().collect();
            if new.is_empty() {
                break;
            }
            new.sort();
            answers.extend(self.answers(&new, group).await?);
            above =
                above.iter().filter_map(|name| parent_of(answers.get(name)?)).cloned().collect();
            below =
                below.iter().filter_map(|name| sample_of(answers.get(name)?)).cloned().collect();
        }
        Ok(())
    }

    /// The answers on any number of codes. It fails if one of them gets no answer.
    pub(crate) async fn answers(
        &self,
        names: &[String],
        group: Option<&ProductGroup>,
    ) -> Result<Answers> {
        let mut requests = Vec::new();
        for page in names.chunks(limits::LOOKUP_CODES) {
            requests.push(self.answers_on_page(page, group));
        }
        let mut pages = stream::iter(requests).buffered(self.pipeline.concurrency().max(1));
        let mut answers = Answers::new();
        while let Some(page) = pages.next().await {
            answers.extend(page?);
        }
        Ok(answers)
    }

    async fn answers_on_page(
        &self,
        names: &[String],
        group: Option<&ProductGroup>,
    ) -> Result<Answers> {
        let mut answers = Answers::new();
        let mut open: HashSet<&str> = names.iter().map(String::as_str).collect();
        let mut cause = None;
        for attempt in 0..guesses::ATTEMPTS {
            if attempt > 0 {
                self.pause().await;
            }
            let asked: Vec<_> =
                names.iter().filter(|it| open.contains(it.as_str())).cloned().collect();
            for answer in self.codes_info(&asked, group).await? {
                let details = answer.cis_info;
                let Some(name) = details.requested_cis.clone().or(details.cis.clone()) else {
                    continue;
                };
                let message = answer.error_message.map(|text| self.pipeline.scrub(&text));
                match answer.error_code.as_deref() {
                    Some("404") => {
                        open.remove(name.as_str());
                    }
                    Some("403" | "422") => {
                        let cause = message.unwrap_or_default();
                        let message = format!("these credentials may not read {name}: {cause}");
                        return Err(Error::new(ErrorKind::Forbidden, message).context(SYSTEM));
                    }
                    None if details.status.is_some() || is_package(&details) => {
                        open.remove(name.as_str());
                        answers.insert(name, details);
                    }
                    _ => cause = message.or(cause),
                }
            }
            if open.is_empty() {
                return Ok(answers);
            }
        }
        let first = open.into_iter().min().unwrap_or_default();
        let cause = cause.map(|cause| format!(" ({cause})")).unwrap_or_default();
        let message = format!("True API gave no answer on {first}{cause}; try again later");
        Err(Error::new(ErrorKind::Unavailable, message).context(SYSTEM))
    }
}

fn kind_of(details: &CodeDetails) -> Option<&PackageType> {
    details.general_package_type.as_ref().or(details.package_type.as_ref())
}

fn is_package(details: &CodeDetails) -> bool {
    !details.child.is_empty()
        || matches!(kind_of(details), Some(PackageType::Box | PackageType::CustomsCode))
}

fn parent_of(details: &CodeDetails) -> Option<&String> {
    details.parent.as_ref().filter(|parent| !parent.is_empty())
}

/// A box's own status may say only that it is formed. All that it holds is in one state.
fn sample_of(details: &CodeDetails) -> Option<&String> {
    let is_marked = matches!(kind_of(details), Some(PackageType::Group | PackageType::Set));
    let is_whole = details.status != Some(CodeStatus::Disaggregated);
    details.child.first().filter(|_| is_whole && !is_marked)
}

fn is_customs_code(name: &str, answers: &Answers) -> bool {
    match answers.get(name).and_then(kind_of) {
        Some(kind) => *kind == PackageType::CustomsCode,
        None => name.parse::<PackageCode>().is_err(),
    }
}

fn special_state(details: &CodeDetails) -> Option<String> {
    let state = details.status_ex.as_ref().filter(|state| **state != SpecialState::Empty)?;
    Some(state.to_string()).filter(|word| !word.is_empty())
}

fn describe(
    code: &PackageCode,
    details: &CodeDetails,
    answers: &Answers,
    taxpayer: &str,
) -> CodeFacts {
    let mut unit = details;
    for _ in 0..limits::PACKING_LEVELS {
        unit = sample_of(unit).and_then(|name| answers.get(name)).unwrap_or(unit);
    }
    // The owner is not always told. Then the service has the last word on a document.
    let ownership = match details.owner_inn.as_deref().or(unit.owner_inn.as_deref()) {
        Some(owner) if owner != taxpayer && !owner.is_empty() => Ownership::Foreign,
        _ => Ownership::Own,
    };
    let mut facts =
        CodeFacts::new(code.clone(), ownership, Some(neutral_state(unit.status.as_ref())));
    facts.special_state = special_state(unit).or(special_state(details));
    facts.release = match unit.emission_type {
        Some(EmissionType::Local) => Some(Release::Production),
        Some(EmissionType::Foreign) => Some(Release::Import),
        _ => None,
    };
    facts.blocked_by =
        if details.ogvs.is_empty() { unit.ogvs.clone() } else { details.ogvs.clone() };
    facts.withdrawal_reason.clone_from(&unit.withdraw_reason);
    if !details.child.is_empty() && details.status != Some(CodeStatus::Disaggregated) {
        facts.contents = details.child.iter().map(|child| child.parse().ok()).collect();
    }

    facts.packing = Packing::Loose;
    if let Some(parent) = parent_of(details).filter(|parent| !is_customs_code(parent, answers)) {
        match parent.parse() {
            Ok(parent) => facts.packing = Packing::Inside(parent),
            Err(_) => {
                facts.packing = Packing::NotTold;
                facts.special_state.get_or_insert_with(|| format!("{INSIDE}{parent}"));
            }
        }
    }
    let parents = std::iter::successors(parent_of(details), |name| parent_of(answers.get(*name)?));
    let customs_code = parents.take(limits::PACKING_LEVELS).find(|it| is_customs_code(it, answers));
    facts.customs_code = customs_code.map(ConsignmentCode::new);
    facts
}

fn neutral_state(status: Option<&CodeStatus>) -> CodeState {
    match status {
        Some(CodeStatus::Emitted) => CodeState::Issued,
        Some(CodeStatus::Applied) => CodeState::Applied,
        Some(CodeStatus::Introduced) => CodeState::InCirculation,
        Some(CodeStatus::Retired) => CodeState::Withdrawn,
        Some(CodeStatus::WrittenOff) => CodeState::WrittenOff,
        Some(CodeStatus::Disaggregated) => CodeState::Unpacked,
        Some(CodeStatus::Unknown(word)) => CodeState::Unknown(word.clone()),
        None => CodeState::Unknown("formed".to_owned()),
    }
}
