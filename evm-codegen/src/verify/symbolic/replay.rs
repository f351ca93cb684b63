//! Runs a call in revm, in a world where every unknown has a value.

use super::{Call, Code, Effects, End, Log, Path, Space, Store, Terms, World};
use crate::Fork;
use crate::check::spec_id;
use evm_bitfield_core::U256;
use revm::bytecode::{Bytecode, opcode as op};
use revm::context_interface::cfg::GasParams;
use revm::context_interface::context::{SStoreResult, SelfDestructResult, StateLoad};
use revm::context_interface::host::{Host, LoadError};
use revm::context_interface::journaled_state::AccountInfoLoad;
use revm::interpreter::instructions::{gas_table_spec, instruction_table};
use revm::interpreter::interpreter::ExtBytecode;
use revm::interpreter::interpreter_types::MemoryTr;
use revm::interpreter::{
    CallInput, InputsImpl, InstructionResult, Interpreter, InterpreterAction, SharedMemory,
};
use revm::primitives::{self, Address, B256};
use std::collections::{BTreeMap, BTreeSet};

/// The most that a transaction may use since Osaka.
const GAS_LIMIT: u64 = 1 << 24;

/// What revm did.
#[derive(Clone, Debug)]
pub struct Replay {
    /// Its words are all constants, and it has no branches.
    pub path: Path,
    /// The gas of the code alone, with every slot cold.
    pub gas: u64,
}

impl World {
    /// Runs `call` in revm. `None` if it needs another account, or runs out of gas
    /// other than for memory.
    pub fn replay(
        &mut self,
        terms: &mut Terms,
        code: &Code,
        fork: Fork,
        call: &Call,
    ) -> Option<Replay> {
        let mut bytes = code.bytes.clone();
        for (hole, word) in code.unknowns(terms) {
            let value = self.word(terms, word).to_be_bytes::<32>();
            bytes[hole.clone()].copy_from_slice(&value[32 - hole.len()..]);
        }
        let context = (op::ADDRESS..=op::BLOBBASEFEE)
            .filter_map(|opcode| terms.context(opcode).map(|word| (opcode, self.word(terms, word))))
            .collect();
        let data: Vec<_> = call
            .data
            .iter()
            .map(|byte| self.word(terms, byte.word).byte(byte.index.into()))
            .collect();
        let (call_value, spec) = (self.word(terms, call.value), spec_id(fork));
        let mut chain = Chain {
            context,
            original: self.storage(),
            gas_params: GasParams::new_spec(spec),
            stores: Vec::new(),
            warm: BTreeSet::new(),
            logs: Vec::new(),
        };
        let input = InputsImpl {
            target_address: chain.address(op::ADDRESS),
            caller_address: chain.address(op::CALLER),
            input: CallInput::Bytes(data.into()),
            call_value,
            ..InputsImpl::default()
        };
        let code = ExtBytecode::new(Bytecode::new_legacy(bytes.into()));
        let mut interpreter: Interpreter =
            Interpreter::new(SharedMemory::new(), code, input, false, spec, GAS_LIMIT);
        let action = interpreter.run_plain(&instruction_table(), &gas_table_spec(spec), &mut chain);
        let InterpreterAction::Return(end) = action else { return None };
        let end = match end.result {
            InstructionResult::Stop | InstructionResult::Return => {
                End::Returned(terms.bytes(&end.output))
            }
            InstructionResult::Revert => End::Reverted(terms.bytes(&end.output)),
            InstructionResult::InvalidFEOpcode
            | InstructionResult::OpcodeNotFound
            | InstructionResult::NotActivated
            | InstructionResult::InvalidJump
            | InstructionResult::MemoryOOG
            | InstructionResult::InvalidOperandOOG
            | InstructionResult::StackUnderflow
            | InstructionResult::StackOverflow => End::Halted,
            _ => return None,
        };
        let zero_slot = match interpreter.memory.size() {
            0x80.. => U256::from_be_slice(&interpreter.memory.slice(0x60..0x80)),
            _ => U256::ZERO,
        };
        let (effects, zero_slot) = (chain.effects(terms), terms.known(zero_slot));
        let path = Path { branches: Vec::new(), end, effects, zero_slot };
        Some(Replay { path, gas: interpreter.gas.total_gas_spent() })
    }
}

/// One account in one block. Any look at another account fails.
struct Chain<'a> {
    context: BTreeMap<u8, U256>,
    original: &'a BTreeMap<(Space, U256), U256>,
    gas_params: GasParams,
    stores: Vec<((Space, U256), U256)>,
    warm: BTreeSet<U256>,
    logs: Vec<primitives::Log>,
}

impl Chain<'_> {
    fn address(&self, opcode: u8) -> Address {
        Address::from_word(self.context[&opcode].into())
    }

    fn load(&self, place: (Space, U256)) -> U256 {
        let stored = self.stores.iter().rfind(|(other, _)| *other == place).map(|(_, word)| word);
        stored.or(self.original.get(&place)).copied().unwrap_or_default()
    }

    fn effects(&self, terms: &mut Terms) -> Effects {
        let store = |&((space, slot), value): &_| Store {
            space,
            slot: terms.known(slot),
            value: terms.known(value),
        };
        let stores = self.stores.iter().map(store).collect();
        let log = |log: &primitives::Log| Log {
            topics: log.topics().iter().map(|&topic| terms.known(topic.into())).collect(),
            data: terms.bytes(&log.data.data),
        };
        Effects { stores, logs: self.logs.iter().map(log).collect() }
    }
}

impl Host for Chain<'_> {
    fn basefee(&self) -> U256 {
        self.context[&op::BASEFEE]
    }

    fn blob_gasprice(&self) -> U256 {
        self.context[&op::BLOBBASEFEE]
    }

    fn gas_limit(&self) -> U256 {
        self.context[&op::GASLIMIT]
    }

    fn difficulty(&self) -> U256 {
        self.context[&op::DIFFICULTY]
    }

    fn prevrandao(&self) -> Option<U256> {
        Some(self.difficulty())
    }

    fn block_number(&self) -> U256 {
        self.context[&op::NUMBER]
    }

    fn timestamp(&self) -> U256 {
        self.context[&op::TIMESTAMP]
    }

    fn beneficiary(&self) -> Address {
        self.address(op::COINBASE)
    }

    fn slot_num(&self) -> U256 {
        U256::ZERO
    }

    fn chain_id(&self) -> U256 {
        self.context[&op::CHAINID]
    }

    fn effective_gas_price(&self) -> U256 {
        self.context[&op::GASPRICE]
    }

    /// The sender of the transaction, not of the call.
    fn caller(&self) -> Address {
        self.address(op::ORIGIN)
    }

    fn blob_hash(&self, _: usize) -> Option<U256> {
        None
    }

    fn max_initcode_size(&self) -> usize {
        0
    }

    fn gas_params(&self) -> &GasParams {
        &self.gas_params
    }

    fn is_amsterdam_eip8037_enabled(&self) -> bool {
        false
    }

    fn block_hash(&mut self, _: u64) -> Option<B256> {
        None
    }

    fn selfdestruct(
        &mut self,
        _: Address,
        _: Address,
        _: bool,
    ) -> Result<StateLoad<SelfDestructResult>, LoadError> {
        Err(LoadError::DBError)
    }

    fn log(&mut self, log: primitives::Log) {
        self.logs.push(log);
    }

    fn sstore_skip_cold_load(
        &mut self,
        _: Address,
        slot: U256,
        new_value: U256,
        _: bool,
    ) -> Result<StateLoad<SStoreResult>, LoadError> {
        let place = (Space::Storage, slot);
        let original_value = self.original.get(&place).copied().unwrap_or_default();
        let result = SStoreResult { original_value, present_value: self.load(place), new_value };
        self.stores.push((place, new_value));
        Ok(StateLoad::new(result, self.warm.insert(slot)))
    }

    fn sload_skip_cold_load(
        &mut self,
        _: Address,
        slot: U256,
        _: bool,
    ) -> Result<StateLoad<U256>, LoadError> {
        Ok(StateLoad::new(self.load((Space::Storage, slot)), self.warm.insert(slot)))
    }

    fn tstore(&mut self, _: Address, slot: U256, value: U256) {
        self.stores.push(((Space::Transient, slot), value));
    }

    fn tload(&mut self, _: Address, slot: U256) -> U256 {
        self.load((Space::Transient, slot))
    }

    fn load_account_info_skip_cold_load(
        &mut self,
        _: Address,
        _: bool,
        _: bool,
    ) -> Result<AccountInfoLoad<'_>, LoadError> {
        Err(LoadError::DBError)
    }
}
