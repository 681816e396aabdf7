//! Damage that leaves a well-formed code of another unit.

use super::{CodeError, CodeFault, CodeWarning, GS, MarkingCode, ProductGroup, Repaired};

/// How the operators' key identifiers begin where they are known to be in capitals.
const KEYS: [&str; 3] = ["EE", "KZF", "UZF"];

pub(super) fn with_doubts(
    mut read: Repaired,
    group: Option<ProductGroup>,
) -> Result<Repaired, CodeError> {
    if read.code.is_tobacco_pack() && read.code.serial().starts_with("21") {
        match group {
            Some(group) if group.has_packs() => {}
            Some(_) => return Err(CodeError::at(CodeFault::LacksPrefix, 0)),
            None => read.warnings.push(CodeWarning::MayLackPrefix),
        }
    }
    if has_swapped_case(&read.code) {
        read.warnings.push(CodeWarning::CapsLock);
    }
    Ok(read)
}

/// Only a code with a key (91) and a signature (92) can show it.
fn has_swapped_case(code: &MarkingCode) -> bool {
    let field = |ai| code.as_str().split(GS).skip(1).find_map(|field| field.strip_prefix(ai));
    let (Some(key), Some(signature)) = (field("91"), field("92")) else { return false };
    if KEYS.iter().any(|start| key.starts_with(start)) {
        return false;
    }
    // Base64 leaves the last bits before its padding zero, and few letters do so in both cases.
    let digits = signature.trim_end_matches('=');
    let last = digits.chars().next_back().unwrap_or_default();
    let endings = match signature.len() - digits.len() {
        1 => "AEIMQUYcgkosw048",
        2 => "AQgw",
        _ => "",
    };
    let swapped = if last.is_ascii_uppercase() {
        last.to_ascii_lowercase()
    } else {
        last.to_ascii_uppercase()
    };
    match (endings.contains(last), endings.contains(swapped)) {
        (true, false) => false,
        (false, true) => true,
        _ => KEYS.iter().any(|start| key.starts_with(&start.to_ascii_lowercase())),
    }
}
