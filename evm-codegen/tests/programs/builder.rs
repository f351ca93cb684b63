//! The builder makes the programs that the text does.

use crate::support::{LAYOUTS, compile, function, parse};
use alloy_primitives::{Address, FixedBytes, I256};
use evm_bitfield_codegen::Panic;
use evm_bitfield_codegen::program::{
    FunctionBuilder, Operand, Options, Place, Program, Type, Value,
};
use evm_bitfield_core::U256;

fn build<const N: usize>(functions: [FunctionBuilder; N]) -> Program {
    Program::build("built", functions, &*LAYOUTS).unwrap()
}

/// As [`function`].
fn body(add: impl FnOnce(&mut FunctionBuilder, Value, Value)) -> FunctionBuilder {
    let mut f = FunctionBuilder::new("f");
    let [a, b, _] = ["a", "b", "c"].map(|name| f.param(name, Type::Uint(256)));
    add(&mut f, a, b);
    f.ret_void();
    f
}

#[test]
fn every_kind_of_statement_gives_the_bytes_of_its_text() {
    let mut f = FunctionBuilder::new("tour");
    let (who, n) = (f.param("who", Type::Address), f.param("n", Type::Uint(8)));
    let (wide, tag) = (f.param("wide", Type::Uint(160)), f.param("tag", Type::Bytes(4)));
    f.payable();
    f.returns(Type::Int(64));
    let wei = f.msg_value();
    let entry = f.mapping_slot(3, who);
    let element = f.array_slot(entry, n);
    let slot = Place::storage(f.field_slot(element, 64));
    let low = f.read(slot.bytes(1, 2));
    let fee = f.read(slot.element("Order.fees", n));
    f.write_truncated(slot.field("Order.flags.step"), -5);
    f.write(Place::transient(0x10000).field("Order.tag"), tag);
    let object = f.allocate(96);
    let data = f.offset(object, 32, 1);
    f.write(Place::memory(data).length(2), low);
    let cut = f.slice(object, 0, fee);
    f.write(Place::local("total"), wei);
    f.lock(entry);
    let paid = f.call_external(who, wei, &[0xa905_9cbb_u32.into(), wide.into()]);
    f.unlock(entry);
    f.guard(paid);
    let answer = f.read(Place::returndata(0));
    f.panic_if(answer, Panic::OutOfRange);
    f.revert_if(fee);
    let (is_zero, never, again) = (f.iszero(n), f.label(), f.label());
    f.branch(is_zero, never, again);
    f.start(never);
    f.unreachable();
    f.start(again);
    let total = f.read(Place::local("total"));
    let first = f.call("_peek", &[cut.into()]);
    let sum = f.add(total, first);
    let result = f.cast(sum, Type::Int(64));
    f.ret(result);

    let mut peek = FunctionBuilder::new("_peek");
    let (at, read, refuse) =
        (peek.param("at", Type::MemoryPointer(None)), peek.label(), peek.label());
    peek.returns(Type::Uint(256));
    peek.jump(read);
    peek.start(read);
    let places = [Place::memory, Place::calldata, Place::code];
    let own = places.into_iter().fold(at, |at, place| peek.read(place(at)));
    peek.ret(own);
    peek.start(refuse);
    peek.revert();

    let (built, read) =
        (build([f, peek]).compile(Options::default()).unwrap(), compile(crate::text::EVERYTHING));
    assert_eq!((built.runtime_code(), built.abi_json()), (read.runtime_code(), read.abi_json()));
}

#[test]
fn each_method_is_the_operation_of_its_name() {
    macro_rules! check {
        ($text:literal, $args:tt: $($name:ident)*) => {$(
            let built = body(|f, a, b| check!(@call f.$name, $args, a, b));
            let operation = format!($text, stringify!($name).replace("umod", "mod"));
            assert_eq!(build([built]).to_string(), parse(&function(&operation)).to_string());
        )*};
        (@call $f:ident.$name:ident, 2, $a:ident, $b:ident) => {{ $f.$name($a, $b); }};
        (@call $f:ident.$name:ident, 1, $a:ident, $b:ident) => {{ let _ = $b; $f.$name($a); }};
        (@call $f:ident.$name:ident, 0, $a:ident, $b:ident) => {{ let _ = ($a, $b); $f.$name(); }};
    }
    check!("%3 = {} %a, %b", 2: add sub mul div sdiv umod smod exp signextend and or xor byte shl shr sar);
    check!("%3 = {} %a, %b", 2: eq ne lt le gt ge slt sle sgt sge);
    check!("%3 = {} %a", 1: not iszero);
    check!("%3 = env {}", 0: msg_sender msg_value tx_origin this block_number block_timestamp chain_id);
    check!("%3 = env {}", 0: code_size calldata_size returndata_size);
}

#[test]
fn constants_are_words_as_solidity_holds_them() {
    let rows: [(Operand, U256); 7] = [
        (true.into(), U256::ONE),
        (u128::MAX.into(), U256::MAX >> 128),
        ((-1_i8).into(), U256::MAX),
        (i128::MIN.into(), U256::MAX << 127),
        (I256::MIN.into(), U256::ONE << 255),
        (Address::repeat_byte(0xff).into(), U256::MAX >> 96),
        (FixedBytes([0xff; 3]).into(), U256::MAX << 232),
    ];
    for (operand, word) in rows {
        assert_eq!(operand, Operand::Constant(word));
    }
}

#[test]
#[rustfmt::skip]
fn a_mistake_is_reported_with_the_rust_line_that_made_it() {
    let mut other = FunctionBuilder::new("other");
    let (value, label) = (other.msg_sender(), other.label());
    let first_line = line!() + 2;
    let rows = [
        (body(|f, a, _| f.guard(a)), "`%a` is `u256`, but `bool` is needed"),
        (body(|f, _, _| f.lock(value)), "this uses a value of another function"),
        (body(|f, _, _| f.jump(label)), "this label belongs to another function"),
        (body(|f, a, _| _ = f.cast(a, Type::Uint(7))), "there is no type `u7`"),
        (body(|f, _, _| f.call_void("g", &[])), "there is no function `g`"),
        (body(|f, _, _| f.call_void("external", &[])), "use `call_external`"),
        (body(|f, a, _| f.write(Place::local("x] = 1\n"), a)), "`x] = 1\\n` is not a name"),
        (body(|f, a, _| _ = f.read(Place::code(a).field("A, b"))), "`A, b` is not a field"),
        (FunctionBuilder::new("f() { return } //"), "is not a name"),
    ];
    for ((function, message), line) in rows.into_iter().zip(first_line..) {
        let errors = Program::build("built", [function], &*LAYOUTS).unwrap_err();
        assert!(errors.len() == 1 && errors[0].message.contains(message), "{errors}");
        assert!(errors.to_string().contains(&format!("builder.rs:{line}\n")), "{errors}");
    }
}
