//! A builder's method for each statement of the text.

use super::{FunctionBuilder, Label, Operand, Place, Type, Value, checked_name};
use crate::Panic;

/// Methods that give a value. The text has a `{}` for each operand.
macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident($($arg:ident),*) => $text:literal;)*) => {$(
        $(#[$doc])*
        #[track_caller]
        pub fn $name(&mut self, $($arg: impl Into<Operand>),*) -> Value {
            let operation = format!($text, $(self.operand($arg)),*);
            self.assign(&operation)
        }
    )*};
}

/// Likewise, methods that give none.
macro_rules! statements {
    ($($(#[$doc:meta])* $name:ident($($arg:ident),*) => $text:literal;)*) => {$(
        $(#[$doc])*
        #[track_caller]
        pub fn $name(&mut self, $($arg: impl Into<Operand>),*) {
            let statement = format!($text, $(self.operand($arg)),*);
            self.statement(&statement);
        }
    )*};
}

/// Arithmetic wraps, and division by zero gives zero. Operands are in Yul's order.
impl FunctionBuilder {
    operations! {
        /// `a + b`.
        add(a, b) => "add {}, {}";
        /// `a - b`.
        sub(a, b) => "sub {}, {}";
        /// `a * b`.
        mul(a, b) => "mul {}, {}";
        /// `a / b`, unsigned.
        div(a, b) => "div {}, {}";
        /// `a / b`, signed.
        sdiv(a, b) => "sdiv {}, {}";
        /// `a % b`, unsigned: the text's `mod`.
        umod(a, b) => "mod {}, {}";
        /// `a % b`, with the sign of `a`.
        smod(a, b) => "smod {}, {}";
        /// `base` to the power `exponent`.
        exp(base, exponent) => "exp {}, {}";
        /// `value`, sign-extended from the byte with this index, counted from the low end.
        signextend(index, value) => "signextend {}, {}";
        /// `a & b`.
        and(a, b) => "and {}, {}";
        /// `a | b`.
        or(a, b) => "or {}, {}";
        /// `a ^ b`.
        xor(a, b) => "xor {}, {}";
        /// Every bit of `value` flipped. To negate a `bool`, use [`iszero`](Self::iszero).
        not(value) => "not {}";
        /// The byte of `value` with this index, counted from the high end.
        byte(index, value) => "byte {}, {}";
        /// `value << count`.
        shl(count, value) => "shl {}, {}";
        /// `value >> count`, unsigned.
        shr(count, value) => "shr {}, {}";
        /// `value >> count`, signed.
        sar(count, value) => "sar {}, {}";
        /// `value == 0`.
        iszero(value) => "iszero {}";
        /// `a == b`.
        eq(a, b) => "eq {}, {}";
        /// `a != b`.
        ne(a, b) => "ne {}, {}";
        /// `a < b`, unsigned.
        lt(a, b) => "lt {}, {}";
        /// `a <= b`, unsigned.
        le(a, b) => "le {}, {}";
        /// `a > b`, unsigned.
        gt(a, b) => "gt {}, {}";
        /// `a >= b`, unsigned.
        ge(a, b) => "ge {}, {}";
        /// `a < b`, signed.
        slt(a, b) => "slt {}, {}";
        /// `a <= b`, signed.
        sle(a, b) => "sle {}, {}";
        /// `a > b`, signed.
        sgt(a, b) => "sgt {}, {}";
        /// `a >= b`, signed.
        sge(a, b) => "sge {}, {}";
    }

    /// `value` as a `ty`, without the bits that do not fit. As a `bool`, all but zero is true.
    #[track_caller]
    pub fn cast(&mut self, value: impl Into<Operand>, ty: Type) -> Value {
        let value = self.operand(value);
        self.assign(&format!("cast {value} : {ty}"))
    }
}

/// The call and the chain.
impl FunctionBuilder {
    operations! {
        /// The account that made this call.
        msg_sender() => "env msg_sender";
        /// The wei that came with it.
        msg_value() => "env msg_value";
        /// The account that signed the transaction.
        tx_origin() => "env tx_origin";
        /// The contract's own address.
        this() => "env this";
        /// The number of the block.
        block_number() => "env block_number";
        /// The time of the block, in seconds since 1970.
        block_timestamp() => "env block_timestamp";
        /// The chain's identifier (EIP-155).
        chain_id() => "env chain_id";
        /// The length of the contract's code.
        code_size() => "env code_size";
        /// The length of the calldata.
        calldata_size() => "env calldata_size";
        /// The length of what the last external call gave.
        returndata_size() => "env returndata_size";
    }
}

/// Addresses, reads and writes.
impl FunctionBuilder {
    operations! {
        /// The slot of `key` in the mapping at slot `base`.
        mapping_slot(base, key) => "slot[{}].mapping[{}]";
        /// The slot `index` places into the dynamic array at slot `base`. The length is not checked.
        array_slot(base, index) => "slot[{}].array[{}]";
        /// The slot that holds this byte of the struct at slot `base`.
        field_slot(base, byte_offset) => "slot[{}].field[{}]";
        /// The offset or pointer `base + index * stride`.
        offset(base, index, stride) => "offset[{}].array[index: {}, stride: {}]";
        /// A pointer to `len` new bytes of memory.
        allocate(len) => "alloc_memory length={}";
        /// A pointer to a copy of `start..end` of the bytes at `object`. Both begin with their length.
        slice(object, start, end) => "slice object={}, start={}, end={}";
    }

    /// What is at `place`.
    #[track_caller]
    pub fn read(&mut self, place: Place<'_>) -> Value {
        let place = self.place(place);
        self.assign(&place)
    }

    /// Stores `value`. A field that cannot hold it reverts; a range of bytes keeps its low ones.
    #[track_caller]
    pub fn write(&mut self, place: Place<'_>, value: impl Into<Operand>) {
        let statement = format!("{} = {}", self.place(place), self.operand(value));
        self.statement(&statement);
    }

    /// Stores the bits of `value` that fit the field.
    #[track_caller]
    pub fn write_truncated(&mut self, place: Place<'_>, value: impl Into<Operand>) {
        let statement = format!("{} = truncate {}", self.place(place), self.operand(value));
        self.statement(&statement);
    }

    statements! {
        /// Makes writes to this slot of storage revert, until it is unlocked or the transaction ends.
        /// It reverts if an outer call holds the lock.
        lock(slot) => "lock storage[{}*]";
        /// Lets this slot of storage be written again. It reverts if an outer call holds the lock.
        unlock(slot) => "unlock storage[{}*]";
    }
}

/// Checks, calls, and the terminators, which end the block.
impl FunctionBuilder {
    statements! {
        /// Reverts without data unless the `bool` is true.
        guard(condition) => "guard {}";
        /// Reverts without data unless `condition` is zero.
        revert_if(condition) => "revert_if {}";
        /// Terminator: returns `value`.
        ret(value) => "return {}";
        /// Terminator: returns nothing.
        ret_void() => "return void";
        /// Terminator: reverts without data.
        revert() => "revert";
        /// Terminator: fails, and uses all the gas.
        unreachable() => "unreachable";
    }

    /// Reverts with `panic` unless `condition` is zero.
    #[track_caller]
    pub fn panic_if(&mut self, condition: impl Into<Operand>, panic: Panic) {
        let condition = self.operand(condition);
        self.statement(&format!("revert_if {condition}, {:#x}", panic.code()));
    }

    /// Terminator: goes on at `block`.
    #[track_caller]
    pub fn jump(&mut self, block: Label) {
        let block = self.target(block);
        self.statement(&format!("jump {block}"));
    }

    /// Terminator: goes on at `yes` if the `bool` is true, and else at `no`.
    #[track_caller]
    pub fn branch(&mut self, condition: impl Into<Operand>, yes: Label, no: Label) {
        let (condition, yes, no) = (self.operand(condition), self.target(yes), self.target(no));
        self.statement(&format!("branch {condition}, {yes}, {no}"));
    }

    /// The result of another function of the program. Like every call, it goes on in a new block.
    #[track_caller]
    pub fn call(&mut self, name: &str, args: &[Operand]) -> Value {
        let callee = self.callee(name);
        self.then_continue(&callee, args, true).expect("the result is named")
    }

    /// Calls another function of the program, and drops any result.
    #[track_caller]
    pub fn call_void(&mut self, name: &str, args: &[Operand]) {
        let callee = self.callee(name);
        self.then_continue(&callee, args, false);
    }

    /// Whether a call of the account `to` succeeded. `calldata` is empty, or a selector as a `u32`
    /// and then whole words. What comes back is at [`Place::returndata`].
    #[track_caller]
    pub fn call_external(
        &mut self,
        to: impl Into<Operand>,
        wei: impl Into<Operand>,
        calldata: &[Operand],
    ) -> Value {
        let comma = if calldata.is_empty() { "" } else { ", " };
        let callee = format!("external({}, value: {}{comma}", self.operand(to), self.operand(wei));
        self.then_continue(&callee, calldata, true).expect("the result is named")
    }

    fn callee(&mut self, name: &str) -> String {
        if name == "external" {
            self.faults.push("there is no function `external`; use `call_external`".into());
        }
        checked_name(name, &mut self.faults) + "("
    }

    /// `callee` is the call's text up to `args`.
    #[track_caller]
    fn then_continue(&mut self, callee: &str, args: &[Operand], has_result: bool) -> Option<Value> {
        let args: Vec<_> = args.iter().map(|&arg| self.operand(arg)).collect();
        let next = self.label();
        let call = format!("call {callee}{}) -> {}", args.join(", "), self.target(next));
        let mut result = None;
        if has_result {
            result = Some(self.assign(&call));
        } else {
            self.statement(&call);
        }
        self.start(next);
        result
    }
}
