//! The text form has one printed spelling, and several that are read.

use crate::support::{compile, errors, function, parse};

/// Each kind of statement, as it is printed.
pub const EVERYTHING: &str = r#"function tour(%who: u160, %n: u8, %wide: uint160, %tag: bytes4) payable -> i64 {
entry:
  %k = const -5 : i8
  %wei = env msg_value : u256
  %m = slot[3].mapping[%who] : u256
  %r = slot[%m].array[%n] : u256
  %s = slot[%r].field[64] : u256
  %low = storage[slot: %s, offset: 1, length: 2] : u16
  %fee = storage[slot: %s, field: Order.fees[%n]] : u8
  storage[slot: %s, field: Order.flags.step] = truncate %k
  transient[slot: 0x10000, field: Order.tag] = %tag
  %p = alloc_memory length=96 : ptr<0, size=96>
  %q = offset[%p].byte[32] : ptr<0, size=64>
  %u = offset[%p].array[%n] : ptr<0>
  %v = offset[%p].array[index: %n, stride: 3] : ptr<0>
  memory[offset: %q, length: 2] = %low
  %cut = slice object=%p, start=0, end=%fee : ptr<0>
  local[name: total] = %wei
  lock storage[%m*]
  %ok = call external(%who, value: %wei, 0xa9059cbb, %wide) : bool -> paid
paid:
  unlock storage[%m*]
  guard %ok
  %answer = returndata[0*] : u256
  revert_if %answer, 0x11
  revert_if %fee
  %zero = iszero %n : bool
  branch %zero, never, again
never:
  unreachable
again:
  %total = local[name: total] : u256
  %first = call _peek(%cut) : u256 -> done
done:
  %sum = add %total, %first : u256
  %result = cast %sum : i64
  return %result
}

function _peek(%at: ptr<0>) -> u256 {
entry:
  jump read
read:
  %word = memory[%at*] : u256
  %arg = calldata[%word*] : u256
  %own = code[%arg*] : u256
  return %own
refuse:
  revert
}
"#;

#[test]
fn the_printed_spelling_reads_back_to_itself() {
    assert_eq!(parse(EVERYTHING).to_string(), EVERYTHING);
}

#[test]
fn other_spellings_print_as_the_one() {
    let rows = [
        ("%x = evm.add ^a : uint256, ^b : u256", "%x = add %a, %b"),
        ("%x = ADD %a, 0x10", "%x = add %a, 16"),
        ("%x = add %a, 1_000", "%x = add %a, 1000"),
        ("%x = add %a, 1e3", "%x = add %a, 1000"),
        ("%x = cast %a : address", "%x = cast %a : u160"),
        ("%x = le %a, Side.Ask", "%t1 = gt %a, 2\n%x = iszero %t1"),
        ("%x = evm.sload %a", "%x = storage[%a*]"),
        ("evm.tstore %a, true : void", "transient[%a*] = 1"),
        ("%x = storage[slot: %a, offset: 0, length: 32]", "%x = storage[%a*]"),
        ("%x = read location=\"code\", offset=%a", "%x = code[%a*]"),
        ("write location=\"local\", name=\"v\", value=%a", "local[name: v] = %a"),
        ("%x = offset[%a].field[32]", "%x = offset[%a].byte[32]"),
        ("%x = alloca : ptr<0, size=64>", "%x = alloc_memory length=64"),
        (
            "%x = call external(4, \"transfer(address,uint256)\", 1, 2) -> x; x:",
            "%x = call external(4, 0xa9059cbb, 1, 2) -> x\nx:",
        ),
        ("guard true; guard false // Never passes.", "guard 1\nguard 0"),
    ];
    for (other, printed) in rows {
        assert_eq!(parse(&function(other)).to_string(), parse(&function(printed)).to_string());
    }
}

#[test]
fn line_ends_tabs_and_a_byte_order_mark_change_nothing() {
    let code = |text: &str| compile(text).runtime_code().to_vec();
    let saved = [
        format!("\u{feff}{}", EVERYTHING.replace('\n', "\r\n")),
        EVERYTHING.replace('\n', " // ¿Qué?\r").replace("  ", "\t"),
    ];
    for text in saved {
        assert_eq!(code(&text), code(EVERYTHING));
        assert_eq!(errors(&text.replace("const -5", "const ?"))[0].line, 3);
    }
}
