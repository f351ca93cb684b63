//! What every program must obey.
//!
//! - A value is assigned once, before each use on every path (`structure`, also run after each pass).
//! - Every value has a type, and narrows only by a cast (`types`).
//! - Left-aligned bytes and narrow numbers become one another only by a shift (`types`).
//! - A pointer is used in its own address space and within its size (`types`).
//! - A local has one type, on whichever path it was written (`types`).
//! - Calls and returns match their signatures; only what can be written is (`rules`).
//! - There is no recursion, and the ABI can tell the external functions apart (`rules`).
//!
//! The reader has already refused composite types, unknown names and blocks without a terminator.

mod need;
mod rules;
mod structure;
mod types;

pub(super) use need::Need;
pub(super) use rules::{check_fork, raw_writes};
pub(super) use structure::assert_well_formed;
pub(super) use types::Typing;

use super::cfg::Cfg;
use super::diagnostic::Problem;
use super::module::Module;
use super::text::{Constant, Mentions};
use crate::ir::{Operand, Span};

/// Checks `module`, and gives every value its type.
pub(super) fn verify(module: &mut Module, mentions: &Mentions) -> Vec<Problem> {
    let mut problems = rules::check(module);
    let mut claims = &mentions.claims[..];
    for index in 0..module.routines.len() {
        let routine = &module.routines[index];
        let show = |operand: Operand| match operand {
            Operand::Value(value) => {
                routine.names.get(value).map_or("the value".into(), |name| format!("`%{name}`"))
            }
            Operand::Const(constant) => Constant(constant).to_string(),
        };
        let cfg = Cfg::new(&routine.body);
        for (value, used, defined) in structure::early_uses(&routine.body, &cfg) {
            let operand = Operand::Value(value);
            let message = format!("{} is not assigned on every path to this use", show(operand));
            let problem = Problem::new(mentions.span(used, operand), message)
                .related(defined.unwrap_or(used), "it is assigned here");
            problems.push(problem.help("carry a value across a merge in `local[name: x]`"));
        }
        let mut typing = Typing::infer(module, routine, &cfg);
        let own = claims.split_off(..claims.partition_point(|claim| claim.0 == index));
        let wrong_claims = own.into_iter().flatten().filter_map(|&(_, operand, ty, span)| {
            (!typing.meets(operand, Need::Type(ty))).then_some((operand, Need::Type(ty), span))
        });
        let mismatches = typing.mismatches.iter().map(|mismatch| {
            (mismatch.operand, mismatch.need, mentions.span(mismatch.span, mismatch.operand))
        });
        let explain = |(operand, need, span): (Operand, Need, Span)| {
            need.explain(span, &show(operand), operand.value().and_then(|it| typing.of(it)))
        };
        problems.extend(wrong_claims.chain(mismatches).map(explain));
        problems.append(&mut typing.problems);
        module.routines[index].types = typing.types;
    }
    problems
}
