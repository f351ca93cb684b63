//! `evm-bitfield-codegen`, but for programs.

use super::{Data, Failure, Key, Shared, any, have, is};
use crate::words::Flags;
use evm_bitfield_codegen::check::{self, Behaviour, CrossCheck, Machine, Mismatch, cross_check};
use evm_bitfield_codegen::files::{self, FileError, GeneratedFile, Overwrite, Stale};
use evm_bitfield_codegen::prove::{
    self, Claim, Counterexample, Doubt, Law, Outcome, Prover, Verdict,
};
use evm_bitfield_codegen::{
    Accessor, Error, Fork, Fragment, Goal, Input, Op, Panic, Reloc, RelocTarget, Target, diagram,
    solidity, yul,
};
use evm_bitfield_core::{FieldLayout, Layout, Refusal, U256};
use std::fmt::{Debug, Display};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

have!(Key, Display, FromStr<Err = Error>: Fork, Goal, Op);
have!(Key, Ord, Display: Fork, Panic);
have!(Key, Default: Fork, Goal, Target);
have!(Data, Copy: Reloc, RelocTarget, Overwrite, Law, Claim, CrossCheck, check::Report);
have!(Data: Fragment, Input, GeneratedFile, Verdict);
have!(Data, Display: Accessor<'_>, Stale, Behaviour, Counterexample, Outcome, prove::Report);
have!(Data, Default: solidity::Options, yul::Options, prove::Options, CrossCheck, check::Report);
have!(Data, Failure: Error, yul::Error, prove::Error, Doubt, Mismatch);
have!(Failure: FileError);
have!(Debug: Machine);
have!(Debug, Send: Prover);
have!(Shared, From<Refusal>: Panic);
have!(From<Result<U256, Panic>>: Behaviour);
have!(From<Error>: prove::Error);

const fn constants(target: Target, accessor: &Accessor<'_>, fragment: &Fragment, reloc: Reloc) {
    use Fork::{Amsterdam, Berlin, Cancun, Istanbul, London, Osaka, Paris, Petersburg, Prague};
    is([Petersburg, Istanbul, Berlin, London, Paris, Fork::Shanghai, Cancun, Prague, Osaka]);
    is([Op::Get, Op::Test, Op::Set, Op::SetTruncated, Op::SetUnchecked, Op::GetAt, Op::SetAt]);
    is([Op::SetTruncatedAt, Op::SetUncheckedAt, Op::Sanitize, Op::Pack, Op::Update]);
    is::<(&[Fork], &[Goal], &[Op])>((Fork::ALL, Goal::ALL, Op::ALL));
    is::<[&'static str; 3]>([Amsterdam.name(), Goal::Gas.name(), Op::Get.name()]);
    is::<Target>(target.with_fork(Osaka).with_goal(Goal::Size).with_shared_reverts(true));
    is::<(Fork, Goal, bool)>((target.fork, target.goal, target.shared_reverts));
    is::<[u8; 3]>([Panic::OutOfRange.code(), Panic::InvalidVariant.code(), Panic::BadIndex.code()]);
    is::<(&Layout, Op, Option<&str>)>((accessor.layout(), accessor.op(), accessor.name()));
    is::<(Op, Target, u64)>((fragment.op(), fragment.target(), fragment.gas()));
    is::<[usize; 4]>([fragment.stack_inputs(), fragment.stack_outputs(), reloc.offset, Reloc::LEN]);
    is([reloc.target, RelocTarget::Local(0usize), RelocTarget::Shared(Panic::BadIndex)]);
    is::<CrossCheck>(
        any::<CrossCheck>().with_fork(Osaka).with_seed(0u64).with_random_cases(0usize),
    );
    is([Law::WriteReadsBack, Law::WriteKeepsOtherBits, Law::ReadIsInRange]);
    is::<[&'static str; 2]>([Law::SanitizeKeepsField.name(), any::<&Verdict>().name()]);
}

fn opcodes<'a>(layout: &'a Layout, accessor: Accessor<'a>, fragment: &Fragment) {
    is::<Result<Fragment, Error>>(accessor.compile(Target::default()));
    is::<(&[&FieldLayout], &[Input])>((accessor.fields(), accessor.inputs()));
    is::<Option<Result<U256, Panic>>>(accessor.expected(any::<&[U256]>()));
    is::<Vec<String>>(accessor.input_names());
    is::<[Result<Accessor<'a>, Error>; 4]>([
        Accessor::field(layout, "a", Op::Get),
        Accessor::update(layout, any::<&[&str]>()),
        Accessor::group(layout, "g"),
        accessor.with_constant("a", U256::ONE),
    ]);
    is::<[Accessor<'a>; 2]>([Accessor::sanitize(layout), Accessor::pack(layout)]);
    is::<Vec<Accessor<'a>>>(Accessor::all(layout));
    is([Input::Word, Input::Index, Input::Value(any::<FieldLayout>())]);
    is::<&'static [Op]>(Op::of(any::<&FieldLayout>()));
    is::<[Vec<u8>; 2]>([Panic::BadIndex.data(), Panic::BadIndex.block(Fork::Osaka)]);

    is::<(&str, Option<&str>, String)>((fragment.layout(), fragment.field(), fragment.asm()));
    is::<[usize; 2]>([fragment.size(), fragment.max_stack()]);
    is::<(&[u8], &[Reloc])>((fragment.code(), fragment.relocs()));
    is::<Result<Vec<u8>, Error>>(fragment.code_at(0usize));
    is::<Result<Vec<u8>, Error>>(fragment.link(0usize, |_: Panic| Some(0usize)));
}

fn opcode_errors(error: Error) {
    match error {
        Error::Unknown { what, name, known, .. } => {
            is::<(&str, String, Vec<String>)>((what, name, known))
        }
        Error::NoSuchOp { field, op, known, .. } => is::<(String, Op, Vec<Op>)>((field, op, known)),
        Error::Repeated { field, .. } => is::<String>(field),
        Error::NotAnInput { field, op, .. } => is::<(String, Op)>((field, op)),
        Error::Constant { field, value, refusal, .. } => {
            is::<(String, U256, Refusal)>((field, value, refusal))
        }
        Error::TooFar { end, .. } => is::<usize>(end),
        Error::Unlinked { panic, .. } => is::<Panic>(panic),
        _ => {}
    }
}

fn generating(layout: &Layout, all: &[GeneratedFile], stale: Stale) {
    let options = solidity::Options::default().with_license("").with_source("").with_type_from("");
    is::<[Result<Vec<GeneratedFile>, solidity::Error>; 2]>([
        solidity::generate([layout], &options),
        yul::generate([layout], &yul::Options::default().with_license("").with_source("")),
    ]);
    is::<[String; 2]>([diagram::text(layout, 80usize), diagram::svg([layout])]);
    let file = GeneratedFile::new("a", String::new());
    is::<[&str; 3]>([file.name(), file.contents(), files::MARKER]);
    is::<Result<Vec<Stale>, FileError>>(files::stale("a", all));
    is::<Result<Vec<PathBuf>, FileError>>(files::write("a", all, Overwrite::Generated));
    is::<(Overwrite, PathBuf, bool)>((Overwrite::Any, stale.path, stale.foreign));
    is::<(Option<String>, String)>((stale.found, stale.expected));
    match any() {
        FileError::Foreign { path, .. } => is::<PathBuf>(path),
        FileError::SameName { first, second, .. } => is::<[String; 2]>([first, second]),
        FileError::Io { path, source, .. } => is::<(PathBuf, std::io::Error)>((path, source)),
        _ => {}
    }
    match any() {
        yul::Error::Clash { name, first, second, .. } => is::<[String; 3]>([name, first, second]),
        yul::Error::License { license, .. } => is::<String>(license),
        yul::Error::ImportPath { path, .. } => is::<String>(path),
        _ => {}
    }
}

fn checking(check: CrossCheck, accessor: &Accessor<'_>, report: check::Report, wrong: Mismatch) {
    is::<[Result<check::Report, Box<Mismatch>>; 5]>([
        cross_check::<Flags>(),
        check.bitfield::<Flags>(),
        check.layout(Flags::LAYOUT),
        check.accessor(accessor),
        check.code(accessor, any::<&[u8]>()),
    ]);
    is::<(Fork, u64, usize)>((check.fork, check.seed, check.random_cases));
    is::<[usize; 3]>([report.fragments, report.evm_runs, report.rust_calls]);
    is::<(String, Option<String>, Op)>((wrong.layout, wrong.field, wrong.op));
    is::<(String, Vec<(String, U256)>)>((wrong.implementation, wrong.inputs));
    let mut machine = Machine::new(Fork::Osaka);
    machine.load(any::<&[u8]>());
    is::<[Behaviour; 3]>([wrong.expected, wrong.actual, machine.run(any::<&[U256]>())]);
    is::<u64>(machine.gas_used());
    is([Behaviour::Returned(U256::ONE), Behaviour::Reverted(vec![0u8])]);
    is(Behaviour::Misbehaved(String::new()));
}

fn proving(prover: &mut Prover, accessor: &Accessor<'_>, options: prove::Options) {
    let options = options.with_solver("z3").with_timeout(Duration::ZERO);
    let options = options.with_fork(Fork::Osaka).with_goal(Goal::Gas);
    is::<Result<Prover, prove::Error>>(Prover::new(options.clone()));
    is::<(Option<PathBuf>, Duration)>((options.solver, options.timeout));
    is::<(Fork, Option<Goal>)>((options.fork, options.goal));
    is::<Result<prove::Report, prove::Error>>(prover.layout(Flags::LAYOUT, |_: &Outcome| {}));
    is::<Result<prove::Report, prove::Error>>(prover.accessor(accessor, |_: &Outcome| {}));
    is::<Result<Outcome, prove::Error>>(prover.code(accessor, any::<&[u8]>()));
    match any() {
        prove::Error::NoSolver { tried, cause, .. } => is::<[String; 2]>([tried, cause]),
        prove::Error::Solver { solver, cause, .. } => is::<[String; 2]>([solver, cause]),
        prove::Error::Unmodelled { opcode, offset, .. } => is::<(&str, usize)>((opcode, offset)),
        prove::Error::TooLarge { what, limit, .. } => is::<(&str, usize)>((what, limit)),
        prove::Error::Compile(error) => is::<Error>(error),
        _ => {}
    }
}

fn verdicts(report: prove::Report, outcome: Outcome, example: Counterexample) {
    is::<[bool; 2]>([report.is_proved(), outcome.is_proved()]);
    is::<(Vec<Outcome>, serde_json::Value)>((report.outcomes, outcome.to_json()));
    is::<(String, Option<String>)>((outcome.layout, outcome.field));
    is([outcome.claim, Claim::Fragment(Op::Get, any::<Target>())]);
    is([Claim::Code(Op::Get), Claim::Law(Law::ReadIsInRange)]);
    match outcome.verdict {
        Verdict::Proved => {}
        Verdict::Refuted(example) => is::<Box<Counterexample>>(example),
        Verdict::Unknown(doubt) => is::<Doubt>(doubt),
    }
    is::<(Mismatch, Vec<String>)>((example.mismatch, example.decoded_inputs));
    is::<[Option<String>; 2]>([example.decoded_expected, example.decoded_actual]);
    is([Doubt::TimedOut(Duration::ZERO), Doubt::GaveUp, Doubt::Vacuous, Doubt::Unconfirmed]);
    is(Doubt::Contradicted(any::<Box<Counterexample>>()));
    if let Doubt::Unfollowed { offset, reason, .. } = any() {
        is::<(usize, &'static str)>((offset, reason));
    }
}
