//! Reads, overrides and explains the storage of Uniswap's `PoolManager`, through an alloy provider.
//!
//! `scripts/test` runs this. `market` starts a local anvil, and opens a pool there.

#[allow(dead_code)]
#[path = "../../../tests/support/src/anvil.rs"]
mod anvil;
mod market;
#[allow(dead_code)]
#[path = "../../../tests/support/src/tools.rs"]
mod tools;

use alloy_provider::Provider;
use alloy_rpc_types_eth::state::StateOverridesBuilder;
use evm_bitfield::aliases::{I24, U24, U160};
use evm_bitfield::bitfield;
use evm_bitfield_storage::{Batch, Overrides, StorageLayout};
use market::{LIQUIDITY, Market, Result, amount_out};

/// The price and the fees of a pool. In Solidity it is `type Slot0 is bytes32`.
#[bitfield(u256, abi = "bytes32")]
struct Slot0 {
    sqrt_price_x96: U160,
    tick: I24,
    protocol_fee: U24,
    lp_fee: U24,
}

async fn run() -> Result<()> {
    let market = Market::open().await?;
    let (provider, manager, id) = (&market.provider, market.manager, market.pool_id());
    let mut storage = StorageLayout::parse(&market::storage_layout()?, None)?;
    storage.join(Slot0::LAYOUT)?;

    // Read the pool's `Slot0`, and one of its ticks.
    let source = |slot| provider.get_storage_at(manager, slot);
    let pool = storage.path("_pools").key(id);
    let slot0: Slot0 = pool.member("slot0").locate()?.read_bitfield_async(source).await?;
    let net = pool.member("ticks").key(-60).member("liquidityNet").locate()?;
    let net: i128 = net.read_async(source).await?;
    println!("{slot0:?}\nliquidityNet at tick -60: {net}");
    assert_eq!((slot0.sqrt_price_x96(), slot0.lp_fee()), (U160::ONE << 96, U24::from(3000)));
    assert_eq!(net, LIQUIDITY);

    // Quote a swap, and quote it again as if the pool took 50% in place of 0.3%.
    let fee = pool.member("slot0").member("lp_fee").locate()?;
    let mut batch = Batch::new().writing([&fee]);
    batch.fetch(source).await?;
    let mut overrides = Overrides::new(batch.source());
    overrides.write(&fee, 500_000)?;
    let state =
        StateOverridesBuilder::default().with_state_diff(manager, overrides.into_state_diff());
    let usual = amount_out(&provider.call(market.swap(1_000_000)).await?);
    let dear = amount_out(&provider.call(market.swap(1_000_000)).overrides(state).await?);
    println!("1000000 buys {usual}, or {dear} with the fee overridden");
    assert_eq!((usual, dear), (996_999, 499_999));

    // Swap across tick -60, and name what that changed.
    let names = storage.search().key(id).key(-60).key(60).run();
    let mut changed = Vec::new();
    for (slot, old, new) in market.state_diff(market.swap(10i128.pow(19))).await? {
        let change = names.changes(slot, old, new);
        assert!(change.unexplained.is_zero(), "slot {slot:#x} has no name");
        for field in change.fields {
            println!("{field}");
            changed.push(field.location.to_string().replace(&format!("_pools[{id}]."), ""));
        }
    }
    changed.sort();
    let expected = ["feeGrowthGlobal0X128", "liquidity", "slot0.sqrt_price_x96", "slot0.tick"];
    assert_eq!(changed, [&expected[..], &["ticks[-60].feeGrowthOutside0X128"]].concat());
    Ok(())
}

fn main() -> Result<()> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(run())
}
