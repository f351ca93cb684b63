//! The cross-check: emitted bytes in revm, the macro's Rust accessors and the reference must agree.

mod cases;
mod machine;
mod mismatch;
mod rust;

pub(crate) use machine::spec_id;
pub use machine::{Behaviour, Machine};
pub use mismatch::Mismatch;

use crate::asm::{self, Instr};
use crate::evm::Opcode;
use crate::{Accessor, Fork, Fragment, Goal, Op, Panic, Target};
use evm_bitfield_core::__private::Outcome;
use evm_bitfield_core::{Bitfield, Layout, U256};
use fastrand::Rng;

/// Runs every fragment of `T` in revm, and calls every generated accessor of `T`, against the reference.
///
/// This is [`CrossCheck::bitfield`] with the default options. Put it in a test:
/// `cross_check::<Slot0>().unwrap()`.
pub fn cross_check<T: Bitfield>() -> Result<Report, Box<Mismatch>> {
    CrossCheck::default().bitfield::<T>()
}

/// How much a cross-check ran.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The pieces of code that were checked.
    pub fragments: usize,
    /// The runs in revm.
    pub evm_runs: usize,
    /// The calls of generated Rust accessors.
    pub rust_calls: usize,
}

/// The options of a cross-check.
///
/// Inputs are zero, all ones, each boundary and one past it, between clear and dirty neighbours,
/// and seeded random words. A fragment must also use the gas that it reports, and work when moved.
///
/// ```
/// use evm_bitfield_codegen::check::CrossCheck;
/// use evm_bitfield_codegen::{Accessor, Op};
/// use evm_bitfield_core::{FieldSpec, FieldType, Layout};
///
/// let pool = Layout::builder("Pool", 256).field(FieldSpec::new("tick", FieldType::int(24))).build()?;
/// CrossCheck::default().layout(&pool)?;
///
/// // `PUSH3 0xffffff AND` forgets the sign.
/// let get = Accessor::field(&pool, "tick", Op::Get)?;
/// assert!(CrossCheck::default().code(&get, &[0x62, 0xff, 0xff, 0xff, 0x16]).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CrossCheck {
    /// The fork to compile for and to run on.
    pub fork: Fork,
    /// The seed of the random inputs.
    pub seed: u64,
    /// The number of random inputs for each accessor.
    pub random_cases: usize,
}

impl Default for CrossCheck {
    fn default() -> Self {
        Self { fork: Fork::default(), seed: 0, random_cases: 64 }
    }
}

impl CrossCheck {
    /// Sets [`fork`](Self::fork).
    #[must_use]
    pub const fn with_fork(self, fork: Fork) -> Self {
        Self { fork, ..self }
    }

    /// Sets [`seed`](Self::seed).
    #[must_use]
    pub const fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`random_cases`](Self::random_cases).
    #[must_use]
    pub const fn with_random_cases(self, random_cases: usize) -> Self {
        Self { random_cases, ..self }
    }

    /// As [`layout`](Self::layout), and gives the same inputs to the generated accessors of `T`.
    pub fn bitfield<T: Bitfield>(&self) -> Result<Report, Box<Mismatch>> {
        let probe: rust::ProbeFn =
            |word, probe| T::from_word(word).map_or(Outcome::Refused, |value| value.__probe(probe));
        self.run(&Accessor::all(T::LAYOUT), Some(probe))
    }

    /// Checks every fragment of `layout`: for both goals, with its own reverts and with shared ones.
    pub fn layout(&self, layout: &Layout) -> Result<Report, Box<Mismatch>> {
        self.run(&Accessor::all(layout), None)
    }

    /// Checks the fragments of one accessor, as [`layout`](Self::layout) does.
    pub fn accessor(&self, accessor: &Accessor<'_>) -> Result<Report, Box<Mismatch>> {
        self.run(std::slice::from_ref(accessor), None)
    }

    /// Checks that `code`, which may be anybody's, does what `accessor` must.
    pub fn code(&self, accessor: &Accessor<'_>, code: &[u8]) -> Result<Report, Box<Mismatch>> {
        let mut session = Session::new(self);
        let cases = session.cases(accessor);
        session.check_code(accessor, &cases, code, None, "the given code")?;
        Ok(Report { fragments: 1, ..session.report })
    }

    fn run(
        &self,
        accessors: &[Accessor<'_>],
        probe: Option<rust::ProbeFn>,
    ) -> Result<Report, Box<Mismatch>> {
        let mut session = Session::new(self);
        for accessor in accessors {
            let cases = session.cases(accessor);
            session.check_fragments(accessor, &cases)?;
            if let Some(probe) = probe {
                session.check_rust(accessor, &cases, probe)?;
            }
        }
        Ok(session.report)
    }
}

/// A stack, and what must come of it.
type Case = (Vec<U256>, Behaviour);

struct Session {
    options: CrossCheck,
    machine: Machine,
    rng: Rng,
    report: Report,
}

impl Session {
    fn new(&options: &CrossCheck) -> Self {
        Self {
            options,
            machine: Machine::new(options.fork),
            rng: Rng::with_seed(options.seed),
            report: Report::default(),
        }
    }

    fn cases(&mut self, accessor: &Accessor<'_>) -> Vec<Case> {
        let stacks = cases::stacks(accessor, &mut self.rng, self.options.random_cases);
        stacks
            .into_iter()
            .filter_map(|stack| accessor.expected(&stack).map(|result| (stack, result.into())))
            .collect()
    }

    fn check_fragments(
        &mut self,
        accessor: &Accessor<'_>,
        cases: &[Case],
    ) -> Result<(), Box<Mismatch>> {
        for &goal in Goal::ALL {
            for shared in [false, true] {
                let target = Target::default()
                    .with_fork(self.options.fork)
                    .with_goal(goal)
                    .with_shared_reverts(shared);
                let name = format!(
                    "the opcodes for {goal}{}",
                    if shared { ", with shared reverts" } else { "" }
                );
                let uncompiled = |error: crate::Error| {
                    let (stack, expected) = cases[0].clone();
                    Mismatch::new(
                        accessor,
                        name.clone(),
                        &stack,
                        expected,
                        Behaviour::Misbehaved(error.to_string()),
                    )
                };
                let fragment = accessor.compile(target).map_err(uncompiled)?;
                self.report.fragments += 1;
                if !shared {
                    self.check_code(accessor, cases, fragment.code(), Some(fragment.gas()), &name)?;
                }
                if fragment.relocs().is_empty() {
                    // Without a jump there is nothing to move or to share.
                    break;
                }
                let (code, entry_gas) = embed(&fragment).map_err(uncompiled)?;
                self.check_code(accessor, cases, &code, Some(entry_gas + fragment.gas()), &name)?;
            }
        }
        Ok(())
    }

    fn check_code(
        &mut self,
        accessor: &Accessor<'_>,
        cases: &[Case],
        code: &[u8],
        gas: Option<u64>,
        name: &str,
    ) -> Result<(), Box<Mismatch>> {
        self.machine.load(code);
        for (stack, expected) in cases {
            self.report.evm_runs += 1;
            let (behaviour, used) = (self.machine.run(stack), self.machine.gas_used());
            let actual = match (behaviour, gas) {
                (Behaviour::Returned(_), Some(gas)) if used != gas => {
                    Behaviour::Misbehaved(format!("{used} gas used, where {gas} is reported"))
                }
                (Behaviour::Returned(word), _) if accessor.op() == Op::Test => {
                    Behaviour::Returned(word.min(U256::ONE))
                }
                (behaviour, _) => behaviour,
            };
            if actual != *expected {
                return Err(Mismatch::new(accessor, name.into(), stack, expected.clone(), actual));
            }
        }
        Ok(())
    }

    fn check_rust(
        &mut self,
        accessor: &Accessor<'_>,
        cases: &[Case],
        probe: rust::ProbeFn,
    ) -> Result<(), Box<Mismatch>> {
        for (stack, expected) in cases {
            for (name, actual) in rust::call(probe, accessor, stack, expected) {
                self.report.rust_calls += 1;
                if actual != *expected {
                    let name = format!("the Rust accessor `{name}`");
                    return Err(Mismatch::new(accessor, name, stack, expected.clone(), actual));
                }
            }
        }
        Ok(())
    }
}

/// `fragment` as a compiler would place it: after a jump over the shared revert blocks.
/// Also gives the gas that is spent before the fragment starts.
pub(crate) fn embed(fragment: &Fragment) -> Result<(Vec<u8>, u64), crate::Error> {
    let fork = fragment.target().fork;
    let entry = [Instr::PushLabel(asm::Label::Local(0)), Instr::Op(Opcode::JUMP), Instr::Mark(0)];
    let mut instrs = entry[..2].to_vec();
    let blocks = Panic::ALL.map(|panic| {
        let first = instrs.len();
        instrs.push(Instr::Op(Opcode::JUMPDEST));
        instrs.extend(panic.revert());
        (panic, first)
    });
    instrs.push(entry[2]);
    let asm::Assembled { mut code, offsets, .. } = asm::assemble(&instrs, fork)?;
    let block_offset = |wanted| {
        blocks.iter().find(|&&(panic, _)| panic == wanted).map(|&(_, first)| offsets[first])
    };
    code.extend(fragment.link(code.len(), block_offset)?);
    Ok((code, asm::Cost::of(&entry, fork).gas))
}
