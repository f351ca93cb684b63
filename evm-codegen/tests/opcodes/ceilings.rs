//! The most gas that each operation may use, with `PUSH0` and a revert block of its own.

use evm_bitfield_codegen::Op;
use evm_bitfield_core::{FieldLayout, Kind};

pub fn ceiling(field: &FieldLayout, op: Op) -> u64 {
    let (offset, width, kind) = (field.offset(), field.width(), field.kind());
    let [bottom, middle, top] = match (op, kind) {
        (Op::Get, Kind::Int) if offset == 0 && width == 8 => [7, 12, 6],
        (Op::Get, Kind::Int) if offset == 0 && width % 8 == 0 => [8, 12, 6],
        (Op::Get, Kind::Int) => [12, 12, 6],
        (Op::Get, Kind::Bytes) => [6, 12, 6],
        (Op::Get, _) if width == 1 => [6, 11, 5],
        (Op::Get, _) if width == 8 && offset % 8 == 0 => [6, 6, 5],
        (Op::Get, _) => [6, 12, 6],
        (Op::Test, _) => [6, 6, 5],
        (Op::SetTruncated, Kind::Bytes) => [18, 21, 15],
        (Op::SetTruncated, _) | (Op::SetUnchecked, Kind::Int) => [15, 21, 18],
        (Op::SetUnchecked, Kind::Bytes) => [18, 18, 12],
        (Op::SetUnchecked, _) => [12, 18, 18],
        (Op::Set, Kind::Int) => [44, 50, 47],
        (Op::Set, Kind::Bytes) => [44, 44, 38],
        (Op::Set, _) => [35, 41, 41],
        _ => panic!("no ceiling for {op}"),
    };
    match (offset == 0, field.end() == 256) {
        (true, true) => u64::min(bottom, top),
        (true, false) => bottom,
        (false, false) => middle,
        (false, true) => top,
    }
}
