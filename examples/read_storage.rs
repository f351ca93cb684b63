//! Deploys a contract in revm, reads a raw slot from its state, and decodes it.

use evm_bitfield::aliases::U112;
use evm_bitfield::{U256, bitfield};
use revm::context::TxEnv;
use revm::database::InMemoryDB;
use revm::primitives::{TxKind, hex};
use revm::{Context, DatabaseRef, ExecuteCommitEvm, MainBuilder, MainContext};

/// Slot 8 of a Uniswap v2 pair.
#[bitfield(u256)]
struct Reserves {
    reserve0: U112,
    reserve1: U112,
    block_timestamp_last: u32,
}

/// A constructor that stores `TIMESTAMP << 224 | 2000 << 112 | 1000` in slot 8.
const INIT_CODE: [u8; 19] = hex!("4260e01b 6107d060701b17 6103e817 600855 00");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let context = Context::mainnet().with_db(InMemoryDB::default());
    let mut evm = context
        .modify_block_chained(|block| block.timestamp = U256::from(1_700_000_000))
        .build_mainnet();
    let deploy = TxEnv { kind: TxKind::Create, data: INIT_CODE.into(), ..TxEnv::default() };
    let pair = evm.transact_commit(deploy)?.created_address().ok_or("the deployment failed")?;

    let slot = evm.ctx.journaled_state.database.storage_ref(pair, U256::from(8))?;
    let reserves = Reserves::from_bits(slot);
    println!("{slot:#x}\n{reserves:#?}");
    assert_eq!((reserves.reserve0(), reserves.reserve1()), (U112::from(1000), U112::from(2000)));
    assert_eq!(reserves.block_timestamp_last(), 1_700_000_000);
    Ok(())
}
