//! Words and values as people write them.

use crate::{field, side, word};
use evm_bitfield_core::{Abi, EnumLayout, FieldSpec, FieldType, Layout, U256, Variant, parse_word};

fn value(spec: FieldSpec, text: &str) -> Result<U256, String> {
    word([spec]).fields()[0].parse_value(text).map_err(|error| error.to_string())
}

#[test]
fn every_spelling_of_a_word_gives_that_word() {
    let padded = format!("{:064x}", 0xabcd);
    let (prefixed, upper) = (format!("0x{padded}"), format!("0X{}", padded.to_uppercase()));
    for text in [
        "0xabcd",
        "0XAbCd",
        "43981",
        "43_981",
        "43981 [4.398e4]",
        "0xab_cd",
        " \"0xabcd\"\t",
        "' 43981 '",
        &padded,
        &prefixed,
        &upper,
    ] {
        assert_eq!(parse_word(text), Ok(U256::from(0xabcd)), "{text}");
    }
    assert_eq!(parse_word(&U256::MAX.to_string()), Ok(U256::MAX));
    assert_eq!(parse_word(&format!("0{}", "1".repeat(64))).unwrap().to_string(), "1".repeat(64));
    assert_eq!(parse_word(&format!("0X{}", "f".repeat(64))), Ok(U256::MAX));
}

#[test]
fn a_doubtful_word_is_refused_with_its_cause() {
    for (text, cause) in [
        ("1".repeat(64), "is ambiguous"),
        (format!("0x{}", "0".repeat(65)), "has 65 hex digits"),
        (format!("0x{}z", "0".repeat(65)), "'z' is not a digit"),
        (format!("0x0x{}", "0".repeat(62)), "'x' is not a digit"),
        (format!("0x0x{}", "0".repeat(64)), "'x' is not a digit"),
        ("9".repeat(78), "does not fit in 256 bits"),
        ("abcd".into(), "put `0x` before hex"),
        ("1e18".into(), "put `0x` before hex"),
        ("0x".into(), "has no digits"),
        ("\"\"".into(), "has no digits"),
        ("-1".into(), "'-' is not a digit"),
        ("_1".into(), "'_' is not a digit"),
        ("1,000".into(), "',' is not a digit"),
        ("0x12 34".into(), "' ' is not a digit"),
        ("12 [3ex]".into(), "' ' is not a digit"),
        ("12 [xe3]".into(), "' ' is not a digit"),
        ("\"12".into(), "is not a digit"),
    ] {
        let error = parse_word(&text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn only_a_signed_word_may_be_negative() {
    let with = |abi| {
        Layout::builder("Delta", 256).abi(abi).field(field("a", FieldType::bool())).build().unwrap()
    };
    let (signed, least) = (with(Abi::Int256), U256::ONE << 255);
    assert_eq!(
        (signed.parse_word("-1"), signed.parse_word("0x10")),
        (Ok(U256::MAX), Ok(U256::from(16)))
    );
    assert_eq!(signed.parse_word(&format!("-{least}")), Ok(least));
    assert!(signed.parse_word(&format!("-{}", least + U256::ONE)).is_err());
    assert!(with(Abi::Uint).parse_word("-1").is_err());
}

#[test]
fn integers_are_exact_and_bounded_on_both_sides() {
    let int = |width, text: &str| value(field("f", FieldType::int(width)), text);
    let uint = |width, text: &str| value(field("f", FieldType::uint(width)), text);
    for (text, expected) in [
        ("1e18", 10u64.pow(18)),
        ("1.5E3", 1500),
        ("2.500e1", 25),
        ("+7", 7),
        ("-0", 0),
        ("0x1e2", 0x1e2),
    ] {
        assert_eq!(uint(64, text), Ok(U256::from(expected)), "{text}");
    }
    assert_eq!(
        (int(4, "-8"), int(4, "7"), int(8, "-0x10")),
        (Ok(-U256::from(8)), Ok(U256::from(7)), Ok(-U256::from(16)))
    );
    for (result, cause) in [
        (int(4, "8"), "`8` is out of range for `f`, which holds -8 to 7"),
        (int(4, "-9"), "holds -8 to 7"),
        (int(8, "0xff"), "out of range"),
        (int(256, &U256::MAX.to_string()), "out of range"),
        (uint(3, "8"), "holds 0 to 7"),
        (uint(256, "-1"), "out of range"),
        (uint(256, "1e78"), "does not fit"),
        (uint(256, "2e77"), "does not fit"),
        (uint(256, "1e4000000000"), "does not fit"),
        (uint(64, "1.000"), "not a whole number"),
        (uint(64, "1.25e1"), "not a whole number"),
        (uint(64, "1e-1"), "is not a number"),
        (uint(64, "--1"), "is not a number"),
        (uint(64, ""), "has no digits"),
    ] {
        assert!(
            result.as_ref().is_err_and(|error| error.contains(cause)),
            "{result:?} should say: {cause}"
        );
    }
}

#[test]
fn an_address_in_mixed_case_needs_its_checksum() {
    let address = |text: &str| value(field("f", FieldType::address()), text);
    let checksummed = "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed";
    let expected = Ok(checksummed.parse().unwrap());
    for text in
        [checksummed, &checksummed.to_lowercase(), &checksummed.to_uppercase(), &checksummed[2..]]
    {
        assert_eq!(address(text), expected, "{text}");
    }
    assert!(address(&checksummed.replace("5aA", "5AA")).unwrap_err().contains("wrong checksum"));
    assert!(
        address(&checksummed[..41])
            .unwrap_err()
            .contains("has 39 hex digits, but 20 bytes have 40")
    );
}

#[test]
fn bools_bytes_and_variants_have_their_own_spellings() {
    let of = |ty: &FieldType, text| value(field("f", ty.clone()), text);
    let (flag, bytes, side) =
        (FieldType::bool(), FieldType::bytes(2), side(&[("Bid", 0), ("Ask", 2)]));
    assert_eq!(
        ["true", "TRUE", "1", "false", "0"].map(|text| of(&flag, text).unwrap().to::<u8>()),
        [1, 1, 1, 0, 0]
    );
    assert!(of(&flag, "2").unwrap_err().contains("use `true` or `false`"));
    assert_eq!(of(&bytes, "0x00ab"), Ok(U256::from(0xab) << 240));
    assert!(of(&bytes, "0xab").unwrap_err().contains("2 bytes have 4"));
    assert!(of(&bytes, "0xzz").unwrap_err().contains("'z' is not a digit"));
    assert_eq!((of(&side, "Ask"), of(&side, "3")), (Ok(U256::from(2)), Ok(U256::from(3))));
    assert_eq!(
        of(&side, "ask").unwrap_err(),
        "`ask` is not a variant of `Side`, which has Bid, Ask"
    );
    let many = (0..17).map(|value| Variant::new(&format!("V{value}"), value));
    let many = FieldType::enumeration(EnumLayout::new("Many", 8, many).unwrap());
    assert!(of(&many, "W").unwrap_err().ends_with("V14, V15, ..."));
    assert!(
        of(&side, "4").unwrap_err().contains("holds 0 to 3")
            && of(&side, "-1").unwrap_err().contains("holds 0 to 3")
    );
}
