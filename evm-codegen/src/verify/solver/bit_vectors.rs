//! Words as bit vectors, which can express every term.

use super::script::{Piece, Script, Theory, print};
use crate::symbolic::{Bit, Operator, Range, Terms};
use evm_bitfield_core::U256;

struct BitVectors;

impl Terms {
    /// A script in the logic `QF_BV` that asserts `condition`.
    pub fn script(&self, condition: Bit) -> Script {
        print(self, condition, BitVectors).expect("bit vectors express every term")
    }
}

fn number(value: impl std::fmt::Display, bits: usize) -> String {
    format!("(_ bv{value} {bits})")
}

impl Theory for BitVectors {
    const LOGIC: &'static str = "QF_BV";
    const SORT: &'static str = "(_ BitVec 256)";
    const LESS: &'static str = "bvult";

    fn piece(&mut self, piece: Piece, len: usize) -> String {
        match piece {
            Piece::Known(value) => number(value, len),
            Piece::Slice { word, offset, negated } => {
                let slice = format!("((_ extract {} {offset}) {word})", offset + len - 1);
                if negated { format!("(bvnot {slice})") } else { slice }
            }
            Piece::Fill(condition) => {
                let (ones, zeros) = (number(U256::MAX >> (256 - len), len), number(0, len));
                format!("(ite {condition} {ones} {zeros})")
            }
        }
    }

    fn join(&mut self, pieces: Vec<(Piece, usize)>) -> String {
        let closing = ")".repeat(pieces.len() - 1);
        let mut pieces = pieces.into_iter().map(|(piece, len)| self.piece(piece, len));
        let lowest = pieces.next();
        let higher = pieces.rev().map(|piece| format!("(concat {piece} "));
        higher.chain(lowest).chain([closing]).collect()
    }

    fn within(&mut self, word: &str, range: Range) -> String {
        let (start, end) = (number(range.start(), 256), number(range.end(), 256));
        let joint = if range.wraps() { "or" } else { "and" };
        format!("({joint} (bvule {start} {word}) (bvule {word} {end}))")
    }

    /// SMT-LIB's shifts saturate as the EVM's do. Its divisions by zero do not give 0.
    fn apply(&mut self, operator: Operator, operands: [(String, Range); 3]) -> Option<String> {
        let ([a, b, c], zero) = (operands.map(|(name, _)| name), number(0, 256));
        let divide = |name| format!("(ite (= {b} {zero}) {zero} ({name} {a} {b}))");
        // `ADDMOD` and `MULMOD` do not wrap before the remainder, so they need spare bits.
        let modular = |name, spare| {
            let [x, y, modulus] = [&a, &b, &c].map(|it| format!("((_ zero_extend {spare}) {it})"));
            let remainder = format!("((_ extract 255 0) (bvurem ({name} {x} {y}) {modulus}))");
            format!("(ite (= {c} {zero}) {zero} {remainder})")
        };
        Some(match operator {
            Operator::Add => format!("(bvadd {a} {b})"),
            Operator::Sub => format!("(bvsub {a} {b})"),
            Operator::Mul => format!("(bvmul {a} {b})"),
            Operator::Div => divide("bvudiv"),
            Operator::Sdiv => divide("bvsdiv"),
            Operator::Mod => divide("bvurem"),
            Operator::Smod => divide("bvsrem"),
            Operator::AddMod => modular("bvadd", 1),
            Operator::MulMod => modular("bvmul", 256),
            Operator::Shl => format!("(bvshl {b} {a})"),
            Operator::Shr => format!("(bvlshr {b} {a})"),
            Operator::Sar => format!("(bvashr {b} {a})"),
            Operator::Select => format!("(ite (= {a} {zero}) {c} {b})"),
            Operator::Clz => {
                let test = |bit| {
                    format!("(ite (= ((_ extract {bit} {bit}) {a}) #b1) {} ", number(255 - bit, 9))
                };
                let tests: String = (0..256).rev().map(test).collect();
                format!("((_ zero_extend 247) {tests}{}{})", number(256, 9), ")".repeat(256))
            }
        })
    }

    fn finish(self) -> Option<(String, String)> {
        Some(Default::default())
    }
}
