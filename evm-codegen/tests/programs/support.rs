//! Layouts, and programs that run both optimized and not.

use crate::machine::{Machine, Output};
use alloy_primitives::keccak256;
use evm_bitfield_codegen::Target;
use evm_bitfield_codegen::program::{self, Contract, Diagnostics, Options, Program};
use evm_bitfield_core::{EnumLayout, FieldSpec, FieldType, Layout, U256, Variant};
use std::sync::LazyLock;
use test_support::evm::calldata;

/// `AccountFlags` as in the examples, and an `Order` of the other kinds of field.
pub static LAYOUTS: LazyLock<[Layout; 2]> = LazyLock::new(|| {
    let field = |name, ty, width| FieldSpec::new(name, ty).width(width);
    let account = Layout::builder("AccountFlags", 256).fields([
        field("is_admin", FieldType::bool(), 1),
        field("is_frozen", FieldType::bool(), 1),
        field("tier", FieldType::uint(8), 3),
        field("nonce", FieldType::uint(16), 16),
        field("delta", FieldType::int(8), 4),
    ]);
    let side = EnumLayout::new("Side", 2, [Variant::new("Bid", 1), Variant::new("Ask", 2)]);
    let flags = Layout::builder("Flags", 8)
        .fields([field("live", FieldType::bool(), 1), field("step", FieldType::int(8), 3)]);
    let order = Layout::builder("Order", 256).fields([
        field("fees", FieldType::uint(8).array(3), 24),
        field("flags", FieldType::nested(flags.build().unwrap()), 8),
        field("tag", FieldType::bytes(4), 32),
        field("side", FieldType::enumeration(side.unwrap()), 2),
        field("size", FieldType::uint(256), 190),
    ]);
    [account, order].map(|layout| layout.build().unwrap())
});

/// The word, sign-extended.
pub fn word(number: i128) -> U256 {
    let magnitude = U256::from(number.unsigned_abs());
    if number < 0 { -magnitude } else { magnitude }
}

pub fn hash(words: &[U256]) -> U256 {
    keccak256(words.iter().flat_map(U256::to_be_bytes::<32>).collect::<Vec<_>>()).into()
}

/// What a call that returns `word` gives.
pub fn returned(word: U256) -> Output {
    Ok(word.to_be_bytes::<32>().into())
}

pub const DONE: Output = Ok(Vec::new());
pub const REVERTED: Output = Err(Vec::new());

/// A program of one function, `f`, with three words as parameters. `body` may end it early.
pub fn function(body: &str) -> String {
    let arrow = if body.contains("return %") { " -> u256" } else { "" };
    let end = if arrow.is_empty() { "\nreturn void" } else { "" };
    format!("function f(%a: u256, %b: u256, %c: u256){arrow} {{\n{}{end}\n}}", body.trim())
}

#[track_caller]
pub fn parse(text: &str) -> Program {
    Program::parse("test.evmir", text, &*LAYOUTS).unwrap()
}

#[track_caller]
pub fn compile(text: &str) -> Contract {
    parse(text).compile(Options::default()).unwrap()
}

/// The errors, which are the same without the optimizer.
#[track_caller]
pub fn errors(text: &str) -> Diagnostics {
    let [errors, unoptimized] = [true, false].map(|optimize| {
        let options = Options::default().with_optimize(optimize);
        let result = program::compile("test.evmir", text, &*LAYOUTS, options);
        result.err().unwrap_or_else(|| panic!("this compiles:\n{text}"))
    });
    assert_eq!(errors.to_string(), unoptimized.to_string());
    errors
}

/// A program in revm twice, unoptimized and optimized. The two must always agree.
pub struct Deployed {
    pub contract: Contract,
    pub machines: [Machine; 2],
}

impl Deployed {
    #[track_caller]
    pub fn new(text: &str) -> Self {
        Self::of(&parse(text), Target::default())
    }

    /// Of a [`function`].
    #[track_caller]
    pub fn body(body: &str) -> Self {
        Self::new(&function(body))
    }

    #[track_caller]
    pub fn of(program: &Program, target: Target) -> Self {
        let options = Options::default().with_target(target);
        let contracts = [false, true].map(|on| program.compile(options.with_optimize(on)).unwrap());
        let machines = contracts.each_ref().map(|it| Machine::new(it.runtime_code(), target.fork));
        let [_, contract] = contracts;
        Self { contract, machines }
    }

    pub fn store(&mut self, slot: U256, word: U256) {
        self.machines.iter_mut().for_each(|machine| machine.store(slot, word));
    }

    pub fn slot(&self, slot: U256) -> U256 {
        self.machines[1].slots().get(&slot).copied().unwrap_or_default()
    }

    #[track_caller]
    pub fn call(&mut self, signature: &str, args: &[U256]) -> Output {
        let data = calldata(signature, args);
        let [plain, optimized] = self.machines.each_mut().map(|it| (it.send(&data, 0), it.slots()));
        assert_eq!(plain, optimized, "the optimizer changes nothing");
        optimized.0
    }

    /// Calls a [`function`].
    #[track_caller]
    pub fn run(&mut self, args: [i128; 3]) -> Output {
        self.call("f(uint256,uint256,uint256)", &args.map(word))
    }

    /// How often the optimized code ran `opcode` in the last call.
    pub fn ran(&self, opcode: u8) -> usize {
        self.machines[1].ran(opcode)
    }
}
