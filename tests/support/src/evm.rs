//! Whole contracts in revm, with state that lasts from call to call.

use revm::context::result::ExecutionResult;
use revm::context::{BlockEnv, CfgEnv, TxEnv};
use revm::database::InMemoryDB;
use revm::primitives::{Address, TxKind, U256, keccak256};
use revm::state::{AccountInfo, Bytecode};
use revm::{Context, DatabaseRef, ExecuteCommitEvm, MainBuilder, MainContext, MainnetEvm};

/// The sender of every transaction.
pub const CALLER: Address = Address::repeat_byte(0xca);

/// What a call did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Receipt {
    /// The returned data, or that of the revert. A halt is a revert without data.
    pub output: Result<Vec<u8>, Vec<u8>>,
    /// The gas of the whole transaction.
    pub gas: u64,
}

impl Receipt {
    /// The returned words. Panics on a revert.
    #[track_caller]
    pub fn words(&self) -> Vec<U256> {
        self.output
            .as_ref()
            .expect("the call succeeds")
            .chunks(32)
            .map(U256::from_be_slice)
            .collect()
    }
}

/// A chain in memory.
#[derive(Debug)]
pub struct Chain {
    evm: MainnetEvm<Context<BlockEnv, TxEnv, CfgEnv, InMemoryDB>>,
}

impl Default for Chain {
    fn default() -> Self {
        let context = Context::mainnet().with_db(InMemoryDB::default()).modify_cfg_chained(|cfg| {
            cfg.disable_nonce_check = true;
            // Harnesses over many layouts are larger than any real contract.
            cfg.limit_contract_code_size = Some(usize::MAX / 2);
        });
        Self { evm: context.build_mainnet() }
    }
}

impl Chain {
    /// The state.
    pub fn db(&mut self) -> &mut InMemoryDB {
        &mut self.evm.ctx.journaled_state.database
    }

    /// Puts runtime code at a new address.
    pub fn install(&mut self, code: &[u8]) -> Address {
        let address = Address::from_word(keccak256(self.db().cache.accounts.len().to_be_bytes()));
        self.db().insert_account_info(
            address,
            AccountInfo::default().with_code(Bytecode::new_raw(code.to_vec().into())),
        );
        address
    }

    /// Runs init code.
    pub fn deploy(&mut self, init_code: &[u8]) -> Address {
        let result = self.transact(TxKind::Create, init_code);
        result.created_address().unwrap_or_else(|| panic!("the deployment failed: {result:?}"))
    }

    /// Calls a contract, and keeps what it stored.
    pub fn call(&mut self, to: Address, data: &[u8]) -> Receipt {
        let result = self.transact(TxKind::Call(to), data);
        let data = result.output().map(|data| data.to_vec()).unwrap_or_default();
        Receipt {
            gas: result.tx_gas_used(),
            output: if result.is_success() { Ok(data) } else { Err(data) },
        }
    }

    /// A slot of a contract.
    pub fn storage(&mut self, address: Address, slot: U256) -> U256 {
        self.db().storage_ref(address, slot).unwrap()
    }

    fn transact(&mut self, kind: TxKind, data: &[u8]) -> ExecutionResult {
        let tx = TxEnv {
            caller: CALLER,
            kind,
            data: data.to_vec().into(),
            gas_limit: 1 << 24,
            ..TxEnv::default()
        };
        self.evm.transact_commit(tx).expect("the transaction is valid")
    }
}

/// The selector of `signature`, then `words`.
pub fn calldata(signature: &str, words: &[U256]) -> Vec<u8> {
    let selector = keccak256(signature);
    selector[..4].iter().copied().chain(words.iter().flat_map(U256::to_be_bytes::<32>)).collect()
}
