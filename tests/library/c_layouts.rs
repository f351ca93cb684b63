//! The macro's C options, against the bytes that gcc writes.

use crate::declared::c::*;
use evm_bitfield::{Bitfield, U256, pack};
use std::path::Path;
use std::process::Command;

const STRUCTS: &str = r#"
#include <stdint.h>
#include <stdio.h>
#include <string.h>
struct Itanium { uint8_t a: 3; uint16_t b: 14; uint32_t: 0; uint8_t: 2; int32_t c: 5; _Bool d; };
struct __attribute__((ms_struct)) Msvc { uint8_t a: 3; uint32_t b: 4; uint32_t: 0; int32_t c: 5; _Bool d; };
#pragma pack(push, 2)
struct Pack2 { uint8_t a; uint32_t b; int32_t c: 5; _Bool d __attribute__((aligned(8))); };
#pragma pack(pop)
struct __attribute__((packed)) AllPacked { uint8_t a: 3; uint32_t b: 31; int32_t c: 5; _Bool d __attribute__((aligned(4))); };
struct OnePacked { uint8_t a; uint32_t b __attribute__((packed)); int32_t c; _Bool d; };

#define SHOW(T) { \
    struct T s; memset(&s, 0, sizeof s); s.a = 5; s.b = 11; s.c = -3; s.d = 1; \
    for (int i = sizeof s; i--;) printf("%02x", ((unsigned char *) &s)[i]); \
    puts(""); }
int main(void) { SHOW(Itanium) SHOW(Msvc) SHOW(Pack2) SHOW(AllPacked) SHOW(OnePacked) }
"#;

#[test]
fn each_option_gives_the_bytes_of_gcc() {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("c_layouts");
    std::fs::write(program.with_extension("c"), STRUCTS).unwrap();
    let gcc = Command::new("gcc").arg(program.with_extension("c")).arg("-o").arg(&program).status();
    assert!(gcc.expect("gcc is installed").success());
    let output = String::from_utf8(Command::new(&program).output().unwrap().stdout).unwrap();
    let theirs: Vec<_> = output.lines().map(|hex| U256::from_str_radix(hex, 16).unwrap()).collect();

    macro_rules! words {
        ($($name:ident)*) => { [$(pack!($name { a: 5, b: 11, c: -3, d: true }).to_word()),*] };
    }
    assert_eq!(theirs, words!(Itanium Msvc Pack2 AllPacked OnePacked));
}

#[test]
fn a_separator_is_no_padding_and_a_plain_bool_is_a_byte() {
    let padding: Vec<_> = Itanium::LAYOUT.padding().iter().map(|it| (it.id(), it.name())).collect();
    assert_eq!(padding, [(0, "_skip")]);
    assert!(Itanium::LAYOUT.field("d").unwrap().is_whole_bytes());
}
