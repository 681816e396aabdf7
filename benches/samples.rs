//! Made-up codes, the same on every run.

const SET: &[u8] =
    b"!\"%&'()*+,-./0123456789:;<=>?ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz";

/// Distinct codes, half of them water's (38 characters) and half of them clothes' (85).
pub(crate) fn codes(count: usize) -> impl Iterator<Item = String> {
    let mut random = fastrand::Rng::with_seed(2026);
    let mut text = move |length| -> String {
        (0..length).filter_map(|_| random.choice(SET)).map(|byte| char::from(*byte)).collect()
    };
    (0..count).map(move |number| match number % 2 {
        0 => format!("010460999900001321{}\u{1d}93{}", text(13), text(4)),
        _ => format!("010460999900001321{}\u{1d}91{}\u{1d}92{}", text(13), text(4), text(44)),
    })
}
