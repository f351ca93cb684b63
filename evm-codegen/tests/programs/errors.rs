//! Each way in which a program can be wrong has a message, at its cause.

use crate::support::{LAYOUTS, compile, errors, function, parse};
use evm_bitfield_codegen::program::{self, MAX_TEXT_BYTES, Options, Program, Severity};
use test_support::random::Rng;

/// Each row is a text with `@` where its one error must point, and a part of the message.
#[track_caller]
fn check(wrap: fn(&str) -> String, rows: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (marked, message) in rows {
        let marked = wrap(marked);
        let before = marked.split('@').next().unwrap();
        let line = before.matches('\n').count() + 1;
        let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
        let errors = errors(&marked.replace('@', ""));
        if !matches!(&errors[..], [it] if (it.line, it.column) == (line, column) && it.message.contains(message))
        {
            wrong.push(format!("{marked}\nshould say: {message}\n{errors}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn every_value_has_a_type_and_narrows_only_on_request() {
    check(
        function,
        &[
            ("@%x = add %a, 1 : u8", "the result is `u256`, but `u8` is needed"),
            ("@%x = and %a, 0x1ff : u8", "the result is `u16`, but `u8` is needed"),
            ("@%x = const 256 : u8", "`u8` is needed"),
            ("%x = add @%a : u32, %b : u256", "`%a` is `u256`, but `u32` is needed"),
            ("guard @%a", "`%a` is `u256`, but `bool` is needed"),
            ("guard @2", "2 does not fit: `bool` is needed"),
            ("branch @%a, x, x\nx:", "`bool` is needed"),
            ("%x = call external(@%a) -> x\nx:", "`u160` is needed"),
            ("%x = call external(4, @%a) -> x\nx:", "`u32` is needed"),
            ("%x = cast %a : @u7", "there is no type `u7`"),
            ("%x = cast %a : @u264", "there is no type `u264`"),
        ],
    );
    check(
        str::to_owned,
        &[
            ("function f(%a@) { return }", "expected `:`"),
            ("function f(%a: u256) -> u8 { return @%a }", "`%a` is `u256`, but `u8` is needed"),
            ("function f(%a: i8) -> u8 { return @%a }", "`%a` is `i8`, but `u8` is needed"),
            (
                "function f(%a: u160) { call _g(@%a) -> x; x: return }\nfunction _g(%b: u32) { return }",
                "`u32` is needed",
            ),
        ],
    );
}

#[test]
fn bytes_and_narrow_numbers_are_not_taken_for_one_another() {
    let (low, high) = ("takes the low bits", "`bytes4` lies at the high end");
    check(
        |body| format!("function f(%tag: bytes4, %n: u32, %a: u256) {{\n{body}\nreturn }}"),
        &[
            ("storage[slot: 0, offset: 0, length: 4] = @%tag", low),
            ("storage[slot: 0, offset: 0, length: %a] = @%tag", low),
            ("memory[offset: 0, length: 4] = @%tag", low),
            ("local[name: x, offset: 1, length: 4] = @%tag", low),
            ("storage[slot: 0, field: Order.size] = truncate @%tag", low),
            ("%x = cast @%tag : u32", low),
            ("%x = cast @%tag : address", low),
            ("%x = cast @%n : bytes4", high),
            ("%x = cast @0x01ffc9a7 : bytes4", high),
            ("storage[slot: 0, field: Order.tag] = truncate @%n", high),
            ("%x = eq %tag, @0x01ffc9a7", high),
            ("%x = ne @%n, %tag", high),
        ],
    );
}

#[test]
fn a_pointer_stays_in_its_address_space_and_its_size() {
    check(
        function,
        &[
            (
                "%p = cast 4 : ptr<2>\n%x = memory[@%p*]",
                "`%p` is `ptr<2>`, but this is an access to memory",
            ),
            ("%p = alloca\n%x = calldata[@%p*]", "this is an access to calldata"),
            ("%p = alloca\nstorage[@%p*] = 1", "this is an access to storage"),
            ("%p = alloca\n%x = slot[@%p].mapping[1]", "`u256` is needed"),
            ("%p = alloca\n%x = add @%p, 1", "`%p` is `ptr<0, size=32>`, but `u256` is needed"),
            ("%p = alloca\n%q = cast 0 : ptr<4>\n%x = eq %p, @%q", "`ptr<0>` is needed"),
            ("%p = alloca\n@%q = ptr_add %p, 33", "this reaches 33 bytes into a region of 32"),
            ("%p = alloca 31\n@memory[%p*] = 1", "this reaches 32 bytes into a region of 31"),
            ("@%p = alloca 8 : ptr<0, size=9>", "`ptr<0, size=9>` is needed"),
            ("%p = cast 0 : ptr<@1>", "storage has keys, not pointers"),
            ("%p = cast 0 : ptr<@3>", "transient has keys, not pointers"),
            ("%p = cast 0 : ptr<@5>", "there is no such address space"),
            ("%p = cast 0 : ptr<0, size=@0x100000000>", "below 2^32 bytes"),
            ("@calldata[0*] = 1", "calldata is read-only"),
            ("@returndata[0*] = 1", "returndata is read-only"),
            ("@code[0*] = 1", "code is read-only"),
        ],
    );
}

#[test]
fn there_are_no_composite_types() {
    check(
        function,
        &[
            ("%x = cast %a : @(u8, u8)", "there are no composite types"),
            ("%x = cast %a : @struct", "there are no composite types"),
            ("%x = cast %a : @bytes", "there are no composite types"),
            ("%x = cast %a : @u256[3]", "there are no array types"),
        ],
    );
}

#[test]
fn a_merge_changes_no_type_and_passes_no_value() {
    check(
        function,
        &[
            (
                "%z = iszero %a\n%p = alloca\nbranch %z, x, y\nx:\nlocal[name: v] = %p\njump z\ny:\nlocal[name: v] = @%a\njump z\nz:",
                "`%a` is `u256`, but the local holds `ptr<0>`",
            ),
            (
                "local[name: v] = true\njump x\nx:\n%v = local[name: v]\nguard @%v\nlocal[name: v] = %a\njump x\ny:",
                "`%v` is `u256`, but `bool` is needed",
            ),
            (
                "%z = iszero %a\nbranch %z, x, y\nx:\n%v = const 1\njump y\ny:\nstorage[0*] = @%v",
                "not assigned on every path",
            ),
            ("%x = add @%x, 1", "`%x` is not assigned on every path to this use"),
            ("@%x = local[name: v]", "local `v` is never written"),
        ],
    );
}

#[test]
fn blocks_have_one_terminator_and_names_one_meaning() {
    check(
        function,
        &[
            ("@%a = const 1", "`%a` is assigned twice"),
            ("storage[0*] = @%nothing", "there is no value `%nothing`"),
            ("jump @nowhere\nx:", "there is no label `nowhere`"),
            ("x:\njump x\n@x:", "label `x` is defined twice"),
            ("@x:\nstorage[0*] = 1\ny:", "this block has no terminator"),
            ("revert\n@storage[0*] = 1", "a statement follows the end of its block"),
            ("%x = call external(4@)", "expected `->`"),
        ],
    );
    check(
        str::to_owned,
        &[
            ("function @f() {}", "this block has no terminator"),
            ("function f() { @return", "expected `}`"),
            ("function f() { return }\nfunction @f() { return }", "function `f` is defined twice"),
            ("@contract C {}", "expected a function, found `contract`"),
        ],
    );
}

#[test]
fn calls_and_signatures_agree() {
    check(
        str::to_owned,
        &[
            ("@", "the program has no external function"),
            ("function @_f() { return }", "the program has no external function"),
            ("function f() -> u8 { @return }", "`f` must return a `u8`"),
            ("function f() { @return 1 }", "`f` returns no value"),
            ("function f() { call @g() -> x; x: return }", "there is no function `g`"),
            (
                "function f() { @call g(1) -> x; x: return }\nfunction g() { return }",
                "`g` takes 0 arguments, not 1",
            ),
            (
                "function f() { @%v = call g() -> x; x: return }\nfunction g() { return }",
                "`g` returns no value",
            ),
            ("function f() { @call f() -> x; x: return }", "this call makes `f` recursive"),
            (
                "function f() { call _g() -> x; x: return }\nfunction _g() { @call f() -> x; x: return }",
                "makes `f` recursive",
            ),
            (
                "function @f(%p: ptr<0>) { return }",
                "an external function cannot take or return a pointer",
            ),
            ("function @größe() { return }", "a name in the ABI must be ASCII"),
            ("function @external() { return }", "`external` names a call to a contract"),
            (
                "function f() { return }\nfunction @_g() payable { return }",
                "only an external function is payable",
            ),
            (
                "function burn(%x: u256) { return }\nfunction @collate_propagate_storage(%x: bytes16) { return }",
                "have the same selector, 0x42966c68",
            ),
        ],
    );
}

#[test]
fn a_statement_is_spelt_right() {
    check(
        function,
        &[
            ("%x = @mull %a, %b", "there is no operation `mull`"),
            ("%x = @add %a", "`add` takes two operands, not 1"),
            ("@add %a, %b", "this `add` gives a value"),
            ("%x = @guard true", "this `guard` gives no value"),
            ("%x = @revert\nx:", "this `revert` gives no value"),
            ("%x = not %a @%b", "expected a new line, found `%b`"),
            ("%x = const @%a", "expected a number"),
            ("%x = const @12ab", "12ab"),
            ("%x = const @0x10000000000000000000000000000000000000000000000000000000000000000", ""),
            (
                "%x = const -@0x8000000000000000000000000000000000000000000000000000000000000001",
                "below -2^255",
            ),
            ("%x = env @sender", "there is no `env` `sender`"),
            ("%x = slot[0].@byte[1]", "there is no step `byte`"),
            ("%x = slice object=%a, @end=1, start=0", "expected `start`"),
            ("revert_if %a, @0x12", "the code of a panic is 0x11, 0x21 or 0x32"),
            (
                "%x = call external(4, @\"f(uint)\") -> x\nx:",
                "`f(uint)` is not a canonical signature",
            ),
            ("lock @storage[slot: 0, length: 1]", "a lock covers a whole slot"),
        ],
    );
}

#[test]
fn a_place_names_bits_that_exist() {
    check(
        function,
        &[
            ("%x = @storage[length: 1]", "this access needs `slot`"),
            ("%x = storage[slot: 0, @slot: 1]", "`slot` is given twice"),
            ("%x = memory[@slot: 0]", "there is no memory key `slot`"),
            ("%x = read location=@\"stack\", slot=0", "there is no location `stack`"),
            ("write location=\"storage\", slot=@0", "expected `, value=`"),
            (
                "@%x = storage[slot: 0, offset: 20, length: 13]",
                "ends at byte 33, but a word has 32",
            ),
            ("%x = local[name: @\"a b\"]", "a local's name has only letters"),
            (
                "%x = @storage[slot: 0, length: 1, field: Order.tag]",
                "`field` already says which bits",
            ),
            ("%x = storage[slot: 0, field: @Account.tier]", "there is no layout `Account`"),
            ("%x = storage[slot: 0, field: Order.@tags]", "there is no field `tags`"),
            ("%x = storage[slot: 0, field: @Order.fees]", "`Order.fees` is an array"),
            ("%x = storage[slot: 0, field: Order.fees[@3]]", "`Order.fees` has 3 elements"),
            ("%x = storage[slot: 0, field: @Order.tag[0]]", "`Order.tag` is not an array"),
            ("%x = storage[slot: 0, field: @Order.tag.x]", "`Order.tag` has no fields"),
            ("%x = storage[slot: 0, field: Order.fees[%a]@.x]", "a path ends at an index"),
            ("%x = const Side.@Buy", "there is no variant `Buy`"),
            ("%x = const @Kind.Bid", "there is no enum `Kind`"),
            (
                "@storage[slot: 0, field: Order.side] = truncate %a",
                "an enum, which cannot be truncated",
            ),
        ],
    );
}

#[test]
fn a_value_that_is_known_not_to_fit_does_not_compile() {
    check(
        function,
        &[
            (
                "storage[slot: 0, field: AccountFlags.tier] = @8",
                "`AccountFlags.tier` cannot hold 8",
            ),
            ("storage[slot: 0, field: AccountFlags.delta] = @-9", "cannot hold -9"),
            ("storage[slot: 0, field: AccountFlags.is_admin] = @2", "cannot hold 2"),
            ("storage[slot: 0, field: Order.tag] = @1", "cannot hold 1"),
            ("storage[slot: 0, field: Order.side] = @3", "cannot hold 3"),
            ("storage[slot: 0, field: Order.fees[1]] = @256", "cannot hold 256"),
            ("storage[slot: 0, field: Order.fees[%a]] = @256", "cannot hold 256"),
            (
                "%x = shl 16, 1\nlocal[name: v, field: AccountFlags.nonce] = @%x",
                "cannot hold 0x10000",
            ),
        ],
    );
}

#[test]
fn errors_look_like_rustcs_and_come_all_at_once() {
    let text = function("%x = storage[slot: 0, field: AccountFlags.teir]\n%b = add %a, 1");
    let expected = "\
error: there is no field `teir`
 --> test.evmir:2:43
  |
2 | %x = storage[slot: 0, field: AccountFlags.teir]
  |                                           ^^^^
  |
  = help: did you mean `tier`?

error: `%b` is assigned twice
 --> test.evmir:3:1
  |
1 | function f(%a: u256, %b: u256, %c: u256) {
  |                      -- first assigned here
2 | %x = storage[slot: 0, field: AccountFlags.teir]
3 | %b = add %a, 1
  | ^^
  |
  = help: use a new name, or keep a changing value in `local[name: x]`";
    assert_eq!(errors(&text).to_string(), expected);
    assert!(errors(&text).render(true).contains("\x1b["));
}

#[test]
fn hostile_text_gives_short_plain_errors() {
    let many = errors(&function(&"nonsense\n".repeat(130)));
    assert_eq!((many.len(), many.omitted(), many[0].severity), (100, 30, Severity::Error));
    assert!(many.to_string().ends_with("30 more errors are not shown"));
    assert!(errors(&function(&"x".repeat(100_000))).to_string().len() < 400);
    assert!(!errors(&function("\x1b[2J\u{202e}")).to_string().contains(['\x1b', '\u{202e}']));
    assert_eq!(
        errors(&" ".repeat(MAX_TEXT_BYTES + 1))[0].message,
        "the program is longer than 16 MiB"
    );
}

#[test]
fn a_raw_write_beside_allocations_and_oversized_code_are_warnings() {
    let warnings = |body: &str| compile(&function(body)).warnings().to_string();
    assert_eq!(warnings("%p = alloca\nmemory[0x60*] = 1\nmemory[%p*] = 1"), "");
    assert_eq!(warnings("memory[%a*] = 1"), "");
    for write in ["memory[0x61*] = 1", "memory[%a*] = 1"] {
        assert!(
            warnings(&format!("%p = alloca\n{write}"))
                .starts_with("warning: this write may overlap")
        );
    }
    let writes = (0..700).map(|slot| format!("storage[{slot}*] = -1\n"));
    assert!(warnings(&writes.collect::<String>()).contains("at most 24576 (EIP-170)"));
}

#[test]
fn no_damage_to_a_program_makes_the_compiler_panic() {
    let (mut rng, mut compiled) = (Rng::with_seed(1), 0);
    let tokens: Vec<_> =
        crate::text::EVERYTHING.split_inclusive([' ', '\n', '[', ']', ',', '(', '=']).collect();
    for _ in 0..250 {
        let mut tokens = tokens.clone();
        let (at, other) = (rng.usize(..tokens.len()), tokens[rng.usize(..tokens.len())]);
        tokens[at] = rng.choice([other, other, "", "-1 ", "é\r"]).unwrap();
        let result = Program::parse("damaged", &tokens.concat(), &*LAYOUTS).and_then(|program| {
            assert_eq!(parse(&program.to_string()).to_string(), program.to_string());
            program::compile("damaged", &program.to_string(), &*LAYOUTS, Options::default())
        });
        match result {
            Ok(_) => compiled += 1,
            Err(errors) => assert!(errors.to_string().starts_with("error: ")),
        }
    }
    assert!((10..240).contains(&compiled), "{compiled}");
}

#[test]
fn a_signature_that_would_give_the_wrong_selector_is_refused() {
    let call = |signature| function(&format!("%x = call external(4, \"{signature}\", 1) -> x\nx:"));
    for signature in ["f(uint8)", "$(bytes)", "f((bool,(string[],bytes2))[3][],address)"] {
        parse(&call(signature));
    }
    let wrong =
        "f(uin256) f(u8) f(uint8,) f(uint8)) f((uint8) f(uint8[x]) (uint8) f f(uint8)(uint8)";
    for signature in wrong.split(' ').chain(["f(uint8 x)", "f(bool, bool)"]) {
        assert!(errors(&call(signature))[0].message.ends_with("is not a canonical signature"));
    }
    assert_eq!(errors(&call("f(bool,bool)"))[0].message, "`f(bool,bool)` takes 2 arguments, not 1");
}
