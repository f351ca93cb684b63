//! A text that is taken as a word, a value or decoded JSON gives something that prints and reads back.
#![no_main]

use evm_bitfield_fuzz::LAYOUTS;
use serde::de::DeserializeSeed;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for layout in LAYOUTS.iter() {
        let from_json = |text: &str| {
            layout.word_seed().deserialize(&mut serde_json::Deserializer::from_str(text))
        };
        for word in layout.parse_word(text).ok().into_iter().chain(from_json(text).ok()) {
            assert_eq!(
                from_json(&serde_json::to_string(&layout.decoded(word)).unwrap()).unwrap(),
                word
            );
        }
        for field in layout.fields().iter().map(|field| field.scalar()) {
            let Ok(value) = field.parse_value(text) else { continue };
            let word = field.set_truncated(Default::default(), value);
            assert!(field.get(word).is_err() || field.get(word) == Ok(value), "the value was cut");
            if field.kind().name() != "nested" {
                assert_eq!(field.parse_value(&field.display(word).to_string()), Ok(value));
            }
        }
    }
});
