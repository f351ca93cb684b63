//! Uniswap v4's `Slot0`: declare it, read and write it, print its opcodes, and cross-check them in revm.

use evm_bitfield::aliases::{I24, U24, U160};
use evm_bitfield::{bitfield, pack};
use evm_bitfield_codegen::check::cross_check;
use evm_bitfield_codegen::{Accessor, Op, Target, diagram};

/// The price and the fees of a pool.
#[bitfield(u256, abi = "bytes32")]
pub struct Slot0 {
    /// The square root of the price, as a Q64.96.
    pub sqrt_price_x96: U160,
    /// The current tick.
    pub tick: I24,
    /// The protocol's fee: 12 bits for each direction.
    pub protocol_fee: U24,
    /// The liquidity providers' fee, in millionths.
    pub lp_fee: U24,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    print!("{}", diagram::text(Slot0::LAYOUT, 80));

    let pool =
        pack!(Slot0 { sqrt_price_x96: 79228162514264337593543950336, tick: -5, lp_fee: 3000 });
    println!("\n{pool:#x}\n{pool:?}");
    let pool = pool.with_tick(pool.tick() + I24::ONE);
    println!("one tick up: {}\n", pool.tick());

    for field in Slot0::LAYOUT.fields() {
        for op in [Op::Get, Op::SetTruncated] {
            let accessor = Accessor::field(Slot0::LAYOUT, field.name(), op)?;
            let fragment = accessor.compile(Target::default())?;
            println!("{accessor}, {} gas\n  {}", fragment.gas(), fragment.asm());
        }
    }

    let report = cross_check::<Slot0>()?;
    println!(
        "\n{} fragments ran {} times in revm, and agree with {} calls of the Rust accessors",
        report.fragments, report.evm_runs, report.rust_calls
    );
    Ok(())
}
