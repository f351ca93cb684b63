//! Wide integers in decimal, without `fmt`, which is the slowest part of decoding a stream.

use crate::Number;

const CHUNK_DIGITS: usize = 18;
const CHUNK: u128 = 10u128.pow(CHUNK_DIGITS as u32);
const BILLION: u64 = 1_000_000_000;

/// `000` to `999`.
static TRIPLES: [[u8; 3]; 1000] = {
    let (mut triples, mut n) = ([[0; 3]; 1000], 0);
    while n < 1000 {
        triples[n] = [b'0' + (n / 100) as u8, b'0' + (n / 10 % 10) as u8, b'0' + (n % 10) as u8];
        n += 1;
    }
    triples
};

/// The digits of an integer, after its sign.
pub(super) struct Decimal {
    /// Whole chunks for the 78 digits of 2^256, which leaves room for the sign.
    bytes: [u8; 5 * CHUNK_DIGITS],
    start: usize,
}

impl Decimal {
    pub(super) fn new(number: Number) -> Self {
        let (mut bytes, mut limbs) = ([b'0'; 5 * CHUNK_DIGITS], number.magnitude().into_limbs());
        let mut start = bytes.len();
        for digits in bytes.as_chunks_mut::<CHUNK_DIGITS>().0.iter_mut().rev() {
            // No triple waits for the division that gave the one before it.
            let chunk = divide(&mut limbs);
            let [high, low] = [chunk / BILLION, chunk % BILLION]
                .map(|half| half as u32)
                .map(|half| [half / 1_000_000, half / 1000 % 1000, half % 1000]);
            for (triple, number) in
                digits.as_chunks_mut().0.iter_mut().zip([high, low].as_flattened())
            {
                *triple = TRIPLES[*number as usize];
            }
            start -= CHUNK_DIGITS;
            if limbs == [0; 4] {
                break;
            }
        }
        start += bytes[start..bytes.len() - 1].iter().take_while(|&&digit| digit == b'0').count();
        if number.is_negative() {
            start -= 1;
            bytes[start] = b'-';
        }
        Self { bytes, start }
    }

    pub(super) fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[self.start..]).expect("digits are ASCII")
    }
}

/// Divides `limbs` by `CHUNK`, and gives the remainder.
fn divide(limbs: &mut [u64; 4]) -> u64 {
    let mut remainder = 0;
    for limb in limbs.iter_mut().rev().skip_while(|limb| **limb == 0) {
        let wide = remainder << 64 | u128::from(*limb);
        (*limb, remainder) = ((wide / CHUNK) as u64, wide % CHUNK);
    }
    remainder as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::U256;
    use alloc::format;

    #[test]
    fn it_prints_as_ruint_does_around_every_power_of_two_and_ten() {
        let tens = (0..78).map(|exponent| U256::from(10).pow(U256::from(exponent)));
        for power in tens.chain((0..=256).map(|exponent| U256::ONE << exponent)) {
            for value in [power.wrapping_sub(U256::ONE), power, power + U256::ONE] {
                let sign = if value.is_zero() { "" } else { "-" };
                assert_eq!(Decimal::new(value.into()).as_str(), format!("{value}"));
                assert_eq!(
                    Decimal::new(Number::new(true, value)).as_str(),
                    format!("{sign}{value}")
                );
            }
        }
    }
}
