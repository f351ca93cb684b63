//! Names and spellings that could trip the macro.

use evm_bitfield::{Kind, U256, bitfield, pack};

#[test]
fn a_raw_identifier_loses_its_prefix() {
    #[bitfield(u1)]
    enum Keyword {
        r#Loop,
        Other,
    }
    #[bitfield(u8, group(r#in = [r#type]))]
    #[derive(serde::Serialize)]
    struct Token {
        #[bits(3)]
        r#type: u8,
        r#fn: [Keyword; 1],
    }

    let token = pack!(Token { r#type: 5 }).with_fn_at(0, Keyword::Other);
    assert_eq!((token.r#type(), token.with_type(1).unpack().r#type), (5, 1));
    assert_eq!(serde_json::to_string(&token).unwrap(), r#"{"type":5,"fn":["Other"]}"#);
    assert_eq!(format!("{token:?}"), "Token { type: 5, fn: [Other] }");
    assert_eq!(Token::LAYOUT.groups()[0].name(), "in");
}

#[allow(non_upper_case_globals, dead_code)]
mod constants {
    use super::*;

    const value: u8 = 2;
    const index: usize = 3;
    const bits: u8 = 4;
    const words: u8 = 5;
    const f: u8 = 6;
    const other: u8 = 7;

    #[bitfield(u8, ops(add))]
    pub struct Summed {
        pub count: u8,
    }

    #[bitfield(u8)]
    pub struct Limited {
        #[range(value..other)]
        #[ops(add)]
        pub count: u8,
    }

    #[bitfield(u16)]
    pub struct Hidden {
        pub list: [u8; 2],
    }

    #[bitfield(u16)]
    pub struct Used {
        #[at(value, bits * 3)]
        pub list: [u8; index],
    }

    #[evm_bitfield::packed_struct]
    pub struct Packed {
        pub list: [u8; index],
        pub other: [u8; 2],
    }
}

#[test]
fn constants_may_have_the_names_of_parameters() {
    assert_eq!(constants::Hidden::ZERO.with_list_at(1, 1).to_bits(), 0x100);
    assert_eq!(constants::Used::ZERO.with_list_at(1, 1).to_bits(), 1 << 6);
    assert_eq!(constants::Packed::ZERO.with_list_at(2, 1).list(), [0, 0, 1]);
    assert_eq!(constants::Summed::ZERO + constants::Summed::ZERO, constants::Summed::ZERO);
    assert!(constants::Limited::ZERO.add_count(6).try_add_count(1).is_err());
}

#[test]
fn fields_may_have_the_names_of_locals_and_trait_methods() {
    #[bitfield(u16)]
    #[derive(serde::Serialize)]
    struct Names {
        value: bool,
        word: bool,
        bits: bool,
        raw: bool,
        f: bool,
        other: bool,
        from: bool,
        default: bool,
        into: bool,
        clone: bool,
        fmt: bool,
        eq: bool,
        to_word: bool,
        show: bool,
        from_word: bool,
        trailing_: bool,
    }

    let (value, word) = (true, true);
    let names = pack!(Names { value, word, from: true, to_word: true });
    assert_eq!((names.from(), names.default(), names.to_bits()), (true, false, 0x1043));
    assert_eq!(evm_bitfield::Bitfield::to_word(names), U256::from(0x1043));
    assert!(format!("{names:?}").starts_with("Names { value: true, word: true, bits: false"));
    assert_eq!(serde_json::json!(names)["to_word"], true);
}

#[test]
fn any_part_may_come_from_macro_rules() {
    macro_rules! declare {
        ($vis:vis $name:ident: $base:ty, $doc:expr, $field:ident: $ty:ty, $offset:expr, $range:expr, $array:ty) => {
            #[doc = $doc]
            #[bitfield($base)]
            $vis struct $name { #[at($offset * 2, 4)] $vis $field: $ty, #[bits($range)] list: $array }
        };
    }
    declare!(pub Made: u32, " Text.", level: i8, 1 + 2, 16..=23, [u8; 2]);

    assert_eq!(Made::ZERO.with_level(-1).with_list_at(1, 1).to_bits(), 0xf << 6 | 1 << 20);
    assert_eq!(Made::LAYOUT.docs(), "Text.");
}

#[test]
fn the_real_type_decides_and_not_its_spelling() {
    use evm_bitfield::aliases::U40 as Time;
    type Tick = evm_bitfield::aliases::I24;
    type U24 = u32;
    #[bitfield(u2)]
    enum Address {
        Primary,
        Secondary,
    }
    #[bitfield(u128)]
    struct Spelt {
        tick: Tick,
        byte: core::primitive::u8,
        time: Time,
        own: U24,
        bus: Address,
    }

    let fields = Spelt::LAYOUT.fields();
    assert_eq!(fields.iter().map(|it| it.width()).collect::<Vec<_>>(), [24, 8, 40, 32, 2]);
    assert_eq!(fields[0].kind(), Kind::Int);
    assert_eq!(Spelt::ZERO.with_own(u32::MAX).own(), u32::MAX);
    assert_eq!(Spelt::ZERO.bus(), Ok(Address::Primary));
}

#[test]
fn even_a_primitive_may_be_redefined() {
    #[allow(non_camel_case_types)]
    type u8 = u16;
    #[bitfield(u32)]
    struct Redefined {
        wide: u8,
        next: bool,
    }
    assert_eq!(pack!(Redefined { wide: 0x100, next: true }).to_bits(), 0x1_0100);
}

#[test]
fn a_deprecated_or_conditional_declaration_gives_no_warning() {
    #[bitfield(u1)]
    #[deprecated]
    enum Old {
        #[deprecated]
        Only,
    }
    #[evm_bitfield::packed_struct]
    #[deprecated]
    struct Older {
        list: [U256; 2],
    }
    #[bitfield(u8)]
    #[cfg_attr(test, derive(Debug, serde::Serialize))]
    struct Conditional {
        camelCase: bool,
    }
    assert_eq!(serde_json::to_string(&Conditional::ZERO).unwrap(), r#"{"camelCase":false}"#);
}

#[no_implicit_prelude]
#[allow(dead_code, non_camel_case_types)]
mod hostile {
    type Result<T> = T;
    struct Option;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct usize;
    struct u64;
    struct i128;
    struct str;
    trait From {}
    trait Extension: ::core::marker::Sized {
        fn with_mode(self) {}
        fn with_list_at(self) {}
        fn set_small(self) {}
    }
    impl<T> Extension for T {}
    mod core {}
    mod evm_bitfield {}

    #[::evm_bitfield::bitfield(u2)]
    pub enum Mode {
        Off,
        On,
    }

    #[::evm_bitfield::bitfield(abi = "int256", group(both = [mode, list]))]
    #[derive(::serde::Serialize, ::serde::Deserialize)]
    pub struct Word {
        pub mode: Mode,
        #[bits(2 * 3)]
        pub list: [u8; 2],
    }

    #[::evm_bitfield::bitfield(u64, packing = "msvc", pack = 1)]
    pub struct Device {
        #[align(2)]
        pub ready: bool,
    }

    #[::evm_bitfield::packed_struct]
    #[derive(::serde::Serialize, ::serde::Deserialize)]
    pub struct Packed {
        pub words: [Word; 2],
        pub small: u8,
    }

    #[::evm_bitfield::bitfield(impls(display, from_str))]
    pub struct Amount(pub u32);

    #[::evm_bitfield::bitfield(u64, ops(add, sub), impls(display, from_str, from_fields, bytes))]
    pub struct Sum {
        #[ops(add, sub)]
        pub add: Amount,
        pub other: i32,
    }

    #[::evm_bitfield::packed_struct(impls(from_fields))]
    #[derive(::serde::Serialize, ::serde::Deserialize)]
    #[serde(rename_all = "UPPERCASE")]
    pub struct Meant {
        #[bits(32)]
        #[scale(2 * 5, round = up)]
        #[range(..1e3)]
        pub list: [Amount; 2],
        #[ops(sub)]
        pub count: u8,
    }

    pub const PACKED: Packed = ::evm_bitfield::pack!(Packed {
        words: [::evm_bitfield::pack!(Word { mode: Mode::On, list: [1, 2] }); 2],
        small: 3,
    });
}

#[test]
fn nothing_is_taken_from_the_callers_scope() {
    assert_eq!(hostile::PACKED.words_at(1).list(), [1, 2]);
    let sum = hostile::Sum::ZERO.add_add(hostile::Amount(11));
    assert_eq!(hostile::Meant::ZERO.with_list_at(1, (sum + sum).add()).list_raw(), [0, 3]);
}

mod facade {
    pub use evm_bitfield as packing;
}

#[test]
fn the_crate_may_be_reached_through_another() {
    #[facade::packing::bitfield(u8, crate = crate::names::facade::packing)]
    struct Indirect {
        on: bool,
    }
    assert!(facade::packing::pack!(Indirect { on: true }).on());
}

#[test]
fn built_in_derives_may_be_repeated_and_others_added() {
    use std::fmt::Debug;
    #[bitfield(u1)]
    #[derive(Clone, Debug, Default, serde::Serialize)]
    enum Switch {
        Off,
        #[default]
        On,
    }
    #[bitfield(u8)]
    #[derive(Clone, Copy, Debug, Default, std::hash::Hash, PartialEq, Eq, PartialOrd, Ord)]
    struct Ordered {
        switch: Switch,
    }

    assert!(Ordered::default() < Ordered::ZERO.with_switch(Switch::default()));
    assert_eq!(serde_json::json!(Switch::On), "On");
}
