//! One contract in revm, on any fork, with a record of the opcodes that ran.

use evm_bitfield_codegen::Fork;
use evm_bitfield_core::U256;
use revm::context::result::ExecutionResult;
use revm::context::{CfgEnv, TxEnv};
use revm::database::InMemoryDB;
use revm::interpreter::Interpreter;
use revm::interpreter::interpreter_types::Jumps;
use revm::primitives::hardfork::SpecId;
use revm::primitives::{Address, TxKind};
use revm::state::{AccountInfo, Bytecode};
use revm::{Context, InspectCommitEvm, Inspector, MainBuilder, MainContext};
use std::collections::BTreeMap;
use test_support::evm::CALLER;

/// Where the contract is.
pub const THIS: Address = Address::repeat_byte(0x7e);
pub const TIMESTAMP: u64 = 1_700_000_000;
pub const BLOCK_NUMBER: u64 = 19_000_000;

/// The returned data, or that of the revert. A halt is a revert without data.
pub type Output = Result<Vec<u8>, Vec<u8>>;
/// The slots that are not zero.
pub type Slots = BTreeMap<U256, U256>;

pub struct Machine {
    pub db: InMemoryDB,
    spec: SpecId,
    trace: Trace,
}

#[derive(Default)]
struct Trace(Vec<u8>);

impl<C> Inspector<C> for Trace {
    fn step(&mut self, interpreter: &mut Interpreter, _: &mut C) {
        self.0.push(interpreter.bytecode.opcode());
    }
}

impl Machine {
    pub fn new(code: &[u8], fork: Fork) -> Self {
        let spec = match fork {
            Fork::Petersburg => SpecId::PETERSBURG,
            Fork::London => SpecId::LONDON,
            Fork::Shanghai => SpecId::SHANGHAI,
            Fork::Cancun => SpecId::CANCUN,
            Fork::Osaka => SpecId::OSAKA,
            other => panic!("no test needs {other}"),
        };
        let mut machine = Self { db: InMemoryDB::default(), spec, trace: Trace::default() };
        machine.db.insert_account_info(CALLER, AccountInfo::from_balance(U256::from(1000)));
        machine.install(THIS, code);
        machine
    }

    pub fn install(&mut self, address: Address, code: &[u8]) {
        let code = Bytecode::new_legacy(code.to_vec().into());
        self.db.insert_account_info(address, AccountInfo::default().with_code(code));
    }

    pub fn store(&mut self, slot: U256, word: U256) {
        self.db.insert_account_storage(THIS, slot, word).unwrap();
    }

    pub fn slots(&self) -> Slots {
        let all = self.db.cache.accounts[&THIS].storage.iter();
        all.filter(|(_, word)| !word.is_zero()).map(|(&slot, &word)| (slot, word)).collect()
    }

    pub fn send(&mut self, data: &[u8], wei: u64) -> Output {
        let result = self.transact(TxKind::Call(THIS), data, wei);
        let data = result.output().map(|data| data.to_vec()).unwrap_or_default();
        if result.is_success() { Ok(data) } else { Err(data) }
    }

    pub fn transact(&mut self, kind: TxKind, data: &[u8], wei: u64) -> ExecutionResult {
        let mut cfg = CfgEnv::new_with_spec(self.spec);
        cfg.disable_nonce_check = true;
        let context = Context::mainnet().with_cfg(cfg).with_db(&mut self.db);
        let context = context.modify_block_chained(|block| {
            (block.timestamp, block.number) = (U256::from(TIMESTAMP), U256::from(BLOCK_NUMBER));
        });
        let (data, value) = (data.to_vec().into(), U256::from(wei));
        let tx =
            TxEnv { caller: CALLER, kind, data, value, gas_limit: 1 << 24, ..TxEnv::default() };
        self.trace.0.clear();
        let mut evm = context.build_mainnet_with_inspector(&mut self.trace);
        evm.inspect_tx_commit(tx).expect("the transaction is valid")
    }

    /// How often `opcode` ran in the last transaction.
    pub fn ran(&self, opcode: u8) -> usize {
        self.trace.0.iter().filter(|&&it| it == opcode).count()
    }
}
