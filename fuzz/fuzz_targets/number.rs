//! Whatever text parses as a number has the value that the standard library gives it, and reads back from
//! its own print.

#![no_main]

use bincp::{Error, Number};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|text: &str| {
    let Ok(number) = text.parse::<Number>() else { return };
    if let Ok(float) = text.trim().replace(['d', 'D'], "e").replace('−', "-").parse::<f64>() {
        assert_eq!(number.to_f64(), float);
    }
    assert_eq!(number.is_exact(), !text.contains(['.', 'e', 'E', 'd', 'D']));
    match number.to_string().parse::<Number>() {
        Ok(again) => assert!(again == number && again.is_exact()),
        // Written out as a fraction, a number at the limit of exponents is past the limit of digits.
        Err(error) => assert!(matches!(error, Error::TooManyDigits { .. }), "{error}"),
    }
});
