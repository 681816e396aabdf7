//! Codes as a function of their number, so that none has to be stored.
//!
//! A serial is `5`, for Russia, then the code's number, permuted and written as five of GS1's 82
//! characters. The rest of the code is a hash of the number.

const GS1: &[u8] =
    b"!\"%&'()*+,-./0123456789:;<=>?ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz";
const BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const NUMBERED: usize = 5;
const SPACE: u64 = 82_u64.pow(NUMBERED as u32);
const MULTIPLIER: u64 = 2_654_435_761;
const INVERSE: u64 = 2_423_873_905;
const _: () = assert!(MULTIPLIER * INVERSE % SPACE == 1);

/// Where the number begins: after `01`, the GTIN, `21` and `5`.
const NUMBER_START: usize = 19;

pub(super) fn identification(gtin: &str, number: u64, serial_length: usize) -> String {
    let mut code = String::with_capacity(128);
    code.extend(["01", gtin, "215"]);
    push_digits(&mut code, GS1, number % SPACE * MULTIPLIER % SPACE, NUMBERED);
    push_noise(&mut code, GS1, number, serial_length.saturating_sub(NUMBERED + 1));
    code
}

pub(super) fn push_check(code: &mut String, number: u64, length: usize) {
    if length == 4 {
        code.push_str("\u{1d}93");
        push_noise(code, BASE64, !number, length);
    } else {
        code.push_str("\u{1d}91EE10\u{1d}92");
        push_noise(code, BASE64, !number, length.saturating_sub(1));
        code.push('=');
    }
}

/// The number that a code made by [`identification`] holds.
pub(super) fn number_of(code: &str) -> Option<u64> {
    let mut permuted = 0;
    for byte in code.as_bytes().get(NUMBER_START..NUMBER_START + NUMBERED)?.iter().rev() {
        permuted = permuted * 82 + GS1.binary_search(byte).ok()? as u64;
    }
    Some(permuted * INVERSE % SPACE)
}

/// A code without its check.
pub(super) fn without_check(code: &str) -> &str {
    code.split('\u{1d}').next().unwrap_or(code)
}

fn push_digits(code: &mut String, alphabet: &[u8], mut value: u64, count: usize) {
    let base = alphabet.len() as u64;
    for _ in 0..count {
        if let Some(byte) = alphabet.get((value % base) as usize) {
            code.push(*byte as char);
        }
        value /= base;
    }
}

fn push_noise(code: &mut String, alphabet: &[u8], mut seed: u64, mut count: usize) {
    while count > 0 {
        let digits = count.min(9);
        seed = mix(seed);
        push_digits(code, alphabet, seed, digits);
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
pub(super) fn identifier(number: u64) -> String {
    let high = mix(!number);
    uuid::Uuid::from_u64_pair(high, mix(high)).to_string()
}
