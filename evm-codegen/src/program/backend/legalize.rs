//! Turns statements into opcodes, and places the compiler's own data in memory.

use super::Entry;
use crate::evm::Opcode;
use crate::ir::{
    Action, Block, Builder, Env, Function, Inst, Location, Operand, Part, Statement, Type, Value,
};
use crate::program::Options;
use crate::program::memory::{ADDRESS_BITS, HEAP_START, LENGTH_BITS};
use crate::program::module::{Module, Routine, local_index};
use crate::program::passes::{Rewriter, join_checks};
use crate::program::verify::assert_well_formed;
use crate::{Fork, Panic};

/// An internal call passes further arguments in the scratch space.
const STACK_ARGS: usize = 6;

/// The bottom of the EVM's memory: scratch space, the size of the heap, spills, and then the program's memory.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    heap_size: u32,
    pub(super) spills: u32,
    pub(super) user_base: u32,
}

impl Frame {
    pub(super) fn new(module: &Module) -> Self {
        let insts = module.routines.iter().flat_map(|routine| routine.body.all_insts());
        let scratch_words = insts.map(|inst| match inst.action() {
            Some(Action::MappingSlot) => 2,
            Some(Action::ArraySlot | Action::Read(Location::Returndata | Location::Code, _)) => 1,
            Some(Action::Call(_)) => inst.operands().len().saturating_sub(STACK_ARGS),
            Some(Action::CallExternal) => inst.operands().len() - 2,
            _ => 0,
        });
        let heap_size = 32 * scratch_words.max().unwrap_or(0) as u32;
        let allocates = module.actions().any(|it| matches!(it.0, Action::Alloc | Action::Slice));
        let spills = heap_size + if allocates { 32 } else { 0 };
        Self { heap_size, spills, user_base: spills }
    }
}

/// What is left is arithmetic, reverts, `Env`, reads of calldata, `Opcode`, `CopyBytes`, `Call`, and
/// `Const` as a copy. A local becomes a value that is assigned more than once.
pub(super) fn run(routine: &Routine, entry: Entry, frame: Frame, options: Options) -> Function {
    let mut function = routine.body.clone();
    let mut rewriter = Rewriter::new(&function);
    for (index, block) in function.blocks.iter_mut().enumerate() {
        let is_fresh = index == 0 && entry == Entry::Dispatched;
        let scratch = &mut [is_fresh.then_some(0.into()); 2];
        rewriter.block(block, &mut Default::default(), |b, inst, _| match inst {
            Inst::Statement(statement) => {
                Legalizer { b, frame, fork: options.target.fork, scratch }.statement(statement)
            }
            _ => b.keep(inst),
        });
    }
    rewriter.finish(&mut function);
    add_prologue(&mut function, routine, entry);
    if options.optimize {
        function.remove_unused();
        join_checks(&mut function);
    }
    assert_well_formed(&function, "legalize");
    locals_to_values(&mut function, routine.locals.len());
    function
}

/// Defines the parameters that do not arrive on the stack.
fn add_prologue(function: &mut Function, routine: &Routine, entry: Entry) {
    let b = Builder::after(function);
    if entry == Entry::Dispatched {
        decode_call(&b, routine);
        function.param_count = 0;
    } else {
        for (param, word) in function.params().skip(STACK_ARGS).zip(0..) {
            b.keep(Inst::statement(
                Some(param),
                Action::Opcode(Opcode::MLOAD),
                &[(32 * word).into()],
            ));
        }
        function.param_count = function.param_count.min(STACK_ARGS as u32);
    }
    function.value_count = b.value_count();
    let rest = function.blocks[0].take();
    let prologue = b.take().into_iter().map(|inst| (inst, routine.span));
    function.blocks[0].extend(prologue.chain(rest));
}

/// Refuses what solc refuses: ether, short calldata, and an argument outside its type.
fn decode_call(b: &Builder, routine: &Routine) {
    if !routine.payable {
        b.abort_if(b.get(Action::Env(Env::CALLVALUE), &[]));
    }
    // Missing bytes read as zero, so only a selector that ends in one can match short calldata.
    if !routine.params.is_empty() || routine.selector().is_multiple_of(256) {
        let size = b.get(Action::Env(Env::CALLDATASIZE), &[]);
        b.abort_if(b.lt(size, 4 + 32 * routine.params.len() as u32));
    }
    for (param, &ty) in routine.body.params().zip(&routine.params) {
        let read = Action::Read(Location::Calldata, Part::Word);
        b.keep(Inst::statement(Some(param), read, &[(4 + 32 * param.0).into()]));
        let value = Operand::Value(param);
        b.abort_if(match ty {
            Type::Int(256) | Type::Pointer(..) => 0.into(),
            Type::Int(bits) => b.xor(b.signextend(bits as u32 / 8 - 1, value), value),
            Type::Bytes(len) => b.shl(8 * len as u32, value),
            Type::Bool | Type::Uint(_) | Type::Address => {
                b.shr(ty.range().bounds().1.bit_len() as u32, value)
            }
        });
    }
}

fn locals_to_values(function: &mut Function, local_count: usize) {
    let first = function.value_count;
    function.value_count += local_count as u32;
    let local = |address| Value(first + local_index(address) as u32);
    for inst in function.blocks.iter_mut().flat_map(Block::insts_mut) {
        *inst = match (inst.action(), inst.operands()) {
            (Some(Action::Read(Location::Local, _)), &[address]) => {
                Inst::statement(inst.dest(), Action::Const, &[Operand::Value(local(address))])
            }
            (Some(Action::Write(Location::Local, ..)), &[address, value]) => {
                Inst::statement(Some(local(address)), Action::Const, &[value])
            }
            _ => continue,
        };
    }
}

struct Legalizer<'a> {
    b: &'a Builder,
    frame: Frame,
    fork: Fork,
    /// What the first two words of the scratch space are known to hold.
    scratch: &'a mut [Option<Operand>; 2],
}

impl Legalizer<'_> {
    fn statement(&mut self, mut statement: Statement) -> Option<Operand> {
        let (b, args, zero) = (self.b, &statement.args[..], Operand::from(0));
        match statement.action {
            Action::Read(Location::Storage, _) => self.op(Opcode::SLOAD, args),
            Action::Write(Location::Storage, ..) => self.op(Opcode::SSTORE, args),
            Action::Read(Location::Transient, _) => self.op(Opcode::TLOAD, args),
            Action::Write(Location::Transient, ..) => self.op(Opcode::TSTORE, args),
            Action::Read(Location::Memory, _) => Some(self.load(self.user(args[0]))),
            Action::Write(Location::Memory, part, _) => {
                let opcode = if part == Part::Word { Opcode::MSTORE } else { Opcode::MSTORE8 };
                self.op(opcode, &[self.user(args[0]), args[args.len() - 1]])
            }
            Action::Read(Location::Code, _) => {
                self.scratch[0] = None;
                self.op(Opcode::CODECOPY, &[zero, args[0], 32.into()]);
                Some(self.load(zero))
            }
            Action::Read(Location::Returndata, _) => {
                self.scratch[0] = None;
                self.op(Opcode::RETURNDATACOPY, &[zero, args[0], args[2]]);
                Some(b.shr(b.shl(3, b.sub(32, args[2])), self.load(zero)))
            }
            Action::MappingSlot => self.hash(&[args[1], args[0]]),
            Action::ArraySlot => self.hash(&args[..1]),
            Action::Alloc => {
                b.abort_if(b.shr(LENGTH_BITS, args[0]));
                Some(self.allocate(args[0]))
            }
            Action::Slice => Some(self.slice(args[0], args[1], args[2])),
            Action::CallExternal => self.call(args[0], args[1], &args[2..]),
            Action::Call(_) => {
                let on_stack = args.len().min(STACK_ARGS);
                self.fill_scratch(&statement.args.split_off(on_stack));
                *self.scratch = [None; 2];
                b.keep(Inst::Statement(statement))
            }
            _ => b.keep(Inst::Statement(statement)),
        }
    }

    fn op(&self, opcode: Opcode, args: &[Operand]) -> Option<Operand> {
        let dest = (opcode.outputs == 1).then(|| self.b.new_value());
        self.b.keep(Inst::statement(dest, Action::Opcode(opcode), args))
    }

    fn load(&self, address: Operand) -> Operand {
        self.b.get(Action::Opcode(Opcode::MLOAD), &[address])
    }

    /// Where the program's `address` is in the EVM's memory.
    fn user(&self, address: Operand) -> Operand {
        self.b.add(self.frame.user_base, address)
    }

    fn fill_scratch(&mut self, words: &[Operand]) {
        for (index, &word) in words.iter().enumerate() {
            if self.scratch.get_mut(index).and_then(|held| held.replace(word)) != Some(word) {
                self.op(Opcode::MSTORE, &[(32 * index as u32).into(), word]);
            }
        }
    }

    fn hash(&mut self, words: &[Operand]) -> Option<Operand> {
        self.fill_scratch(words);
        self.op(Opcode::KECCAK256, &[0.into(), (32 * words.len() as u32).into()])
    }

    /// Memory starts as zero, so keeping the heap's size rather than its end needs no setting up.
    fn allocate(&self, len: Operand) -> Operand {
        let (b, at) = (self.b, self.frame.heap_size.into());
        let used = self.load(at);
        self.op(Opcode::MSTORE, &[at, b.add(b.shl(5, b.shr(5, b.add(31, len))), used)]);
        b.add(HEAP_START, used)
    }

    fn slice(&self, object: Operand, start: Operand, end: Operand) -> Operand {
        let b = self.b;
        b.abort_if(b.shr(ADDRESS_BITS, object));
        let object = self.user(object);
        b.revert_if(b.or(b.gt(end, self.load(object)), b.gt(start, end)), Panic::BadIndex);
        b.abort_if(b.shr(LENGTH_BITS, end));
        let len = b.sub(end, start);
        let slice = self.allocate(b.add(32, len));
        let at = self.user(slice);
        self.op(Opcode::MSTORE, &[at, len]);
        let copy = if self.fork >= Fork::Cancun {
            Action::Opcode(Opcode::MCOPY)
        } else {
            Action::CopyBytes
        };
        b.act(copy, &[b.add(32, at), b.add(b.add(32, start), object), len]);
        slice
    }

    /// The selector is stored right-aligned, so the data starts at byte 28.
    fn call(&mut self, to: Operand, wei: Operand, words: &[Operand]) -> Option<Operand> {
        self.fill_scratch(words);
        let len = (32 * words.len() as u32).saturating_sub(28);
        let gas = self.b.get(Action::Opcode(Opcode::GAS), &[]);
        self.op(Opcode::CALL, &[gas, to, wei, 28.into(), len.into(), 0.into(), 0.into()])
    }
}
