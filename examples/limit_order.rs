//! Packs an order into a call's argument, then decodes the call as an indexer would, and prints JSON.

use alloy_sol_types::{SolCall, sol};
use evm_bitfield::aliases::{I24, U40};
use evm_bitfield::{Address, bitfield, pack};
use serde::Serialize;

#[bitfield(u1)]
enum Side {
    Bid,
    Ask,
}

/// Pattern 3 is no variant, so the getter returns a `Result`.
#[bitfield(u2)]
enum Fill {
    Partial,
    AllOrNothing,
    PostOnly,
}

#[bitfield(u256)]
#[derive(Serialize)]
struct Order {
    maker: Address,
    tick: I24,
    expiry: U40,
    #[bits(20)]
    lots: u32,
    side: Side,
    fill: Fill,
}

sol! {
    function place(uint256 order);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let maker = Address::repeat_byte(0x11);
    let draft = pack!(Order { maker, tick: -120, expiry: 1_800_000_000, side: Side::Ask });
    if let Err(error) = draft.try_with_lots(2_000_000) {
        println!("{error}");
    }
    let order = draft.try_with_lots(500)?.with_fill(Fill::PostOnly);
    let calldata = placeCall { order: order.into() }.abi_encode();

    // Anyone can send any word, so refuse stray bits and invalid variants.
    let received = Order::try_from_bits(placeCall::abi_decode(&calldata)?.order)?;
    assert_eq!(received, order);
    if let OrderFields { side: Side::Ask, fill: Ok(Fill::PostOnly), lots, tick, .. } =
        received.unpack()
    {
        println!("{lots} lots rest at tick {tick}");
    }
    println!("{}", serde_json::to_string_pretty(&received)?);
    Ok(())
}
