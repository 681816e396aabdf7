//! Whatever a repair accepts is a code, and a second repair leaves it as it is.

#![no_main]

use markirovka_core::{IdentificationCode, MarkingCode, PackageCode, ProductGroup};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for group in [None, Some(ProductGroup::Alcohol), Some(ProductGroup::Tobacco)] {
        if let Ok(read) = MarkingCode::repair(text, group) {
            let code = read.code;
            assert!(code.as_str().starts_with(code.identification().as_str()));
            assert_eq!(MarkingCode::issued(code.as_str()).as_ref(), Ok(&code));
            if let Ok(again) = MarkingCode::repair(code.as_str(), group) {
                assert_eq!(again.code, code);
            }
        }
        drop(IdentificationCode::listed(text, group));
        drop(PackageCode::scanned(text, group));
    }
});
