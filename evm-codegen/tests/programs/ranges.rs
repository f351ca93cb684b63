//! Constants fold, and a check goes when what is known of its value settles it.

use crate::support::{DONE, Deployed, compile, function, returned, word};
use evm_bitfield_codegen::Panic;
use evm_bitfield_core::U256;

/// How many checks are left after the passes.
fn checks(body: &str) -> usize {
    compile(&function(body)).ir().matches("revert_if").count()
}

#[test]
fn a_constant_word_is_one_push() {
    let listing = compile(&function(
        "local[name: new, field: AccountFlags.is_admin] = true
         local[name: new, field: AccountFlags.tier] = 3
         %minus = sub 1, 2
         local[name: new, field: AccountFlags.delta] = %minus
         %built = local[name: new]
         storage[7*] = %built",
    ))
    .listing();
    let store = listing.split("storage[7*] = %built\n").nth(1).unwrap().lines();
    let store: Vec<_> = store.take(3).map(|line| &line[6..]).collect();
    assert_eq!(store, ["PUSH4 0x01e0000d", "PUSH1 0x07", "SSTORE"]);
    assert!(!listing.contains("AccountFlags"), "{listing}");
}

#[test]
fn a_read_of_three_bits_is_below_eight() {
    let tier = "%tier = storage[slot: 0, field: AccountFlags.tier]";
    let guards = [8, 7].map(|bound| checks(&format!("{tier}\n%ok = lt %tier, {bound}\nguard %ok")));
    assert_eq!(guards, [0, 1]);
}

/// Each row makes `%x`, and gives the checks that it has itself, and whether writing `%x` adds one.
#[test]
fn a_write_is_checked_unless_the_value_is_known_to_fit() {
    let read = |field| format!("%x = storage[slot: 0, field: AccountFlags.{field}]");
    let nonce = read("nonce").replace("%x", "%n");
    let rows = [
        (read("tier"), "nonce", false),
        (read("tier"), "delta", false),
        (read("nonce"), "tier", true),
        (read("delta"), "delta", false),
        (read("delta"), "nonce", true),
        ("%x = and %a, 7".into(), "tier", false),
        ("%x = and %a, 8".into(), "tier", true),
        ("%x = mod %a, 8".into(), "tier", false),
        ("%x = shr 240, %a".into(), "nonce", false),
        ("%x = sar 252, %a".into(), "delta", false),
        ("%x = sar 251, %a".into(), "delta", true),
        ("%x = lt %a, %b".into(), "is_admin", false),
        ("%ok = lt %a, 7\nguard %ok\n%x = add %a, 1".into(), "tier", false),
        ("%ok = lt %a, 8\nguard %ok\n%x = add %a, 1".into(), "tier", true),
        (
            "%big = gt %a, 7\nbranch %big, out, on\nout:\nreturn\non:\n%x = or %a, 1".into(),
            "tier",
            false,
        ),
        (format!("{nonce}\n%ok = le %a, %n\nguard %ok\n%x = sub %n, %a"), "nonce", false),
        (format!("{nonce}\n%ok = le %n, %a\nguard %ok\n%x = sub %n, %a"), "nonce", true),
        (
            format!(
                "{nonce}\n%z = iszero %a\nbranch %z, set, on\nset:\nlocal[name: v] = %n\njump on
                 on:\n%x = local[name: v]"
            ),
            "nonce",
            false,
        ),
    ];
    for (value, field, is_checked) in rows {
        let body = format!("{value}\nstorage[slot: 1, field: AccountFlags.{field}] = %x");
        assert_eq!(checks(&body) - checks(&value), usize::from(is_checked), "{body}");
    }
}

#[test]
fn a_narrow_parameter_is_checked_on_entry_only() {
    let text = "function set(%n: u16) { storage[slot: 0, field: AccountFlags.nonce] = %n; return }";
    assert!(!compile(text).ir().contains("revert_if"));
}

#[test]
fn each_kind_of_field_takes_its_bounds_and_refuses_one_more() {
    let tag = word(0xabcd) << 224;
    let rows = [
        ("AccountFlags.is_frozen", word(1), word(2), Panic::OutOfRange),
        ("AccountFlags.delta", word(7), word(8), Panic::OutOfRange),
        ("AccountFlags.delta", word(-8), word(-9), Panic::OutOfRange),
        ("Order.size", U256::MAX >> 66, U256::ONE << 190, Panic::OutOfRange),
        ("Order.tag", tag, tag | word(1), Panic::OutOfRange),
        ("Order.side", word(2), word(0), Panic::InvalidVariant),
        ("Order.flags", word(255), word(256), Panic::OutOfRange),
        ("Order.flags.step", word(-4), word(4), Panic::OutOfRange),
        ("Order.fees[2]", word(255), word(256), Panic::OutOfRange),
        ("Order.fees[%b]", word(255), word(256), Panic::OutOfRange),
    ];
    for (path, fits, too_much, panic) in rows {
        let place = format!("storage[slot: 0, field: {path}]");
        let mut program = Deployed::body(&format!("{place} = %a\n%x = {place}\nreturn %x"));
        let mut write =
            |value| program.call("f(uint256,uint256,uint256)", &[value, word(1), word(0)]);
        assert_eq!((write(fits), write(too_much)), (returned(fits), Err(panic.data())), "{path}");
    }
}

#[test]
fn truncate_keeps_the_bits_that_fit() {
    let mut program = Deployed::body(
        "storage[slot: 0, field: AccountFlags.tier] = truncate %a
         storage[slot: 0, field: AccountFlags.delta] = truncate 0x19",
    );
    assert_eq!((program.run([0xfe, 0, 0]), program.slot(word(0))), (DONE, word(9 << 21 | 6 << 2)));
}

#[test]
fn a_bad_index_or_a_stored_invalid_variant_panics() {
    let mut program = Deployed::body("%x = storage[slot: 0, field: Order.fees[%a]]\nreturn %x");
    assert_eq!(program.run([3, 0, 0]), Err(Panic::BadIndex.data()));
    // The second read is known to fail, but it is no write, and so no compile error.
    for before in ["", "storage[0*] = 0"] {
        let mut program =
            Deployed::body(&format!("{before}\n%x = storage[slot: 0, field: Order.side]"));
        assert_eq!(program.run([0; 3]), Err(Panic::InvalidVariant.data()));
    }
}
