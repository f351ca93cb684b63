//! What the terms settle without a solver. A rewrite that stopped firing would leave every proof
//! right but slow, so each has a row here. Every row also runs in revm, at the ends of its ranges.

mod expression;
mod ranges;
mod reducing;
mod rewrites;
mod values;
