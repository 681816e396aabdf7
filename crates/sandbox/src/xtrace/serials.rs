//! Codes as a function of their number, so that none has to be stored.
//!
//! Every ordered code has a number, unique in the simulator. The first seven characters of its
//! serial are that number, permuted and written in GS1's 82 characters, so codes never collide
//! and a code leads back to its sub-order. The other characters are a hash of the number.

use super::terms::{Group, Package};

const ALPHABET: &[u8; 82] =
    b"!\"%&'()*+,-./0123456789:;<=>?ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz";
const NUMBERED: usize = 7;
const SPACE: u128 = 82_u128.pow(NUMBERED as u32);
const MULTIPLIER: u128 = 15_406_825_283_003;
/// `MULTIPLIER * INVERSE` is 1 modulo `SPACE`.
const INVERSE: u128 = 7_050_156_588_275;
const _: () = assert!(MULTIPLIER * INVERSE % SPACE == 1);

pub(crate) const GS: char = '\u{1d}';

pub(crate) fn is_gs1_text(text: &str) -> bool {
    text.bytes().all(|byte| ALPHABET.contains(&byte))
}

pub(crate) fn serial_length(group: Group, package: Package) -> usize {
    match group {
        Group::Alcohol if package == Package::Group => 13,
        Group::Alcohol | Group::Beer | Group::Tobacco => 7,
        Group::Appliances => 20,
        _ => 13,
    }
}

pub(crate) fn template(group: Group) -> &'static str {
    match group {
        Group::Autofluids => "GS1_AISTR",
        _ if has_key(group) => "GS1_AISTR_ASYM_SHORT",
        _ => "GS1_AISTR_SHORT",
    }
}

fn has_key(group: Group) -> bool {
    matches!(group, Group::Pharma | Group::Medicals | Group::Appliances | Group::Clothes)
}

pub(crate) fn push_serial(code: &mut String, number: u64, group: Group, package: Package) {
    push_digits(code, (u128::from(number) * MULTIPLIER % SPACE) as u64, NUMBERED);
    push_noise(code, number, serial_length(group, package) - NUMBERED);
}

pub(crate) fn push_tail(code: &mut String, number: u64, group: Group, package: Package) {
    if group == Group::Autofluids {
        code.push_str("\u{1d}91KZF0\u{1d}92");
        push_noise(code, !number, 88);
    } else if has_key(group) {
        code.push_str(if group == Group::Clothes { "\u{1d}91KZF0" } else { "\u{1d}91UZF0" });
        code.push_str("\u{1d}92");
        push_noise(code, !number, 44);
    } else {
        code.push_str("\u{1d}93");
        let is_long = group == Group::Alcohol && package == Package::Group;
        push_noise(code, !number, if is_long { 8 } else { 4 });
    }
}

/// The number that a serial made by [`push_serial`] begins with.
pub(crate) fn number_of(serial: &str) -> Option<u64> {
    let permuted = serial
        .as_bytes()
        .get(..NUMBERED)?
        .iter()
        .rev()
        .try_fold(0, |sum, byte| Some(sum * 82 + ALPHABET.binary_search(byte).ok()? as u128))?;
    Some((permuted * INVERSE % SPACE) as u64)
}

fn push_digits(code: &mut String, mut value: u64, mut count: usize) {
    while count > 0 {
        if let Some(byte) = ALPHABET.get((value % 82) as usize) {
            code.push(*byte as char);
        }
        value /= 82;
        count -= 1;
    }
}

fn push_noise(code: &mut String, mut seed: u64, mut count: usize) {
    while count > 0 {
        let digits = count.min(9);
        seed = mix(seed);
        push_digits(code, seed, digits);
        count -= digits;
    }
}

/// SplitMix64, a bijection.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ (value >> 31)
}

/// An id in the shape of a UUID, different for each `number`.
pub(crate) fn identifier(number: u64) -> String {
    let high = mix(number);
    uuid::Uuid::from_u64_pair(high, mix(high)).to_string()
}
