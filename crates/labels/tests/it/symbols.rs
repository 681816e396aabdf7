//! The hand-written encoder, against the `datamatrix` crate.

use datamatrix::{DataMatrix, DataMatrixBuilder, EncodationType, SymbolList};
use markirovka_labels::Symbol;
use proptest::{prelude::*, test_runner::RngSeed};

use crate::{LAYOUTS, code, codes};

fn modules(symbol: &Symbol) -> Vec<bool> {
    symbol.rows().flatten().copied().collect()
}

#[test]
fn symbols_hold_their_codes_in_order() {
    let codes = [codes(), codes()].concat();
    for (code, symbol) in codes.iter().zip(Symbol::encode_all(&codes).unwrap()) {
        let decoded = DataMatrix::decode(&modules(&symbol), symbol.size()).unwrap();
        assert_eq!(decoded, code.as_str().as_bytes());
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(17),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_module_is_the_crates_and_a_layout_has_one_size(
        layout in 0..LAYOUTS.len(),
        characters in r#"[0-9]{1,9}|[A-Za-z0-9!"%&'()*+,./:;<=>?_-]{1,88}"#,
    ) {
        let own = code(layout, &characters);
        let symbol = Symbol::encode(&own).unwrap();
        let side = symbol.size();
        prop_assert_eq!(side, Symbol::encode(&code(layout, "x")).unwrap().size());

        let size = SymbolList::default().enforce_square().enforce_width_in(side..=side);
        let theirs = DataMatrixBuilder::new()
            .with_symbol_list(size)
            .with_encodation_types(EncodationType::Ascii)
            .with_fnc1_start(!own.is_tobacco_pack())
            .encode(own.as_str().as_bytes())
            .unwrap();
        let bitmap = theirs.bitmap();
        prop_assert_eq!(modules(&symbol), bitmap.bits());
    }
}
