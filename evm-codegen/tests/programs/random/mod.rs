//! Seeded random programs do the same in a plain interpreter and in revm, however they are compiled.
//!
//! `PROGRAM_SEEDS=1000..9000` runs other seeds.

mod access;
mod arithmetic;
mod functions;
mod interpreter;
mod statements;

use crate::machine::{Machine, Output, Slots};
use evm_bitfield_codegen::program::{Options, Program};
use evm_bitfield_codegen::{Fork, Goal, Panic, Target};
use evm_bitfield_core::{Layout, U256};
use functions::Generator;
use interpreter::Interpreter;
use std::collections::BTreeMap;
use std::ops::Range;
use test_support::evm::calldata;
use test_support::random::{self, Rng};

const SEEDS: Range<u64> = 0..120;
const CALLS: usize = 8;

type MakeLayout = fn(&mut Rng, &str) -> Layout;

struct Case {
    seed: u64,
    fork: Fork,
    layouts: [Layout; 2],
    text: String,
    storage: Slots,
    /// Each finds the storage that the one before left.
    calls: Vec<Vec<u8>>,
}

impl Case {
    fn new(seed: u64, layout: MakeLayout) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let forks = [Fork::Petersburg, Fork::Shanghai, Fork::Cancun, Fork::Osaka, Fork::Osaka];
        let fork = rng.choice(forks).unwrap();
        let layouts = ["A", "B"].map(|name| layout(rng, name));
        let storage = (0..3).map(|slot| (U256::from(slot), random::word(rng))).collect();
        let mut generator = Generator::new(rng, &layouts, fork >= Fork::Cancun);
        let text = generator.program();
        let external: Vec<_> =
            generator.functions.into_iter().filter(|it| it.is_external()).collect();
        let call = |index: usize| {
            let function = external.iter().rev().cycle().nth(index / 2 * (index % 2)).unwrap();
            let arg = |ty: &&str| arithmetic::cast(statements::number(rng), ty);
            calldata(&function.abi(), &function.params.iter().map(arg).collect::<Vec<_>>())
        };
        let calls = (0..CALLS).map(call).collect();
        Self { seed, fork, layouts, text, storage, calls }
    }

    /// What each call gives and leaves stored, and the interpreter afterwards.
    fn interpret<'a>(&'a self, text: &'a str) -> (Vec<(Output, Slots)>, Interpreter<'a>) {
        let mut interpreter = Interpreter::new(text, &self.layouts, self.storage.clone());
        let call = |data: &Vec<u8>| (interpreter.transact(data), interpreter.storage.clone());
        (self.calls.iter().map(call).collect(), interpreter)
    }

    fn execute(&self, code: &[u8]) -> Vec<(Output, Slots)> {
        let mut machine = Machine::new(code, self.fork);
        self.storage.iter().for_each(|(&slot, &word)| machine.store(slot, word));
        self.calls.iter().map(|data| (machine.send(data, 0), machine.slots())).collect()
    }

    fn parse(&self, text: &str) -> Program {
        let program = Program::parse("random", text, &self.layouts);
        program.unwrap_or_else(|errors| panic!("seed {}:\n{text}\n{errors}", self.seed))
    }

    fn options(&self, goal: Goal) -> Options {
        Options::default().with_target(Target::default().with_fork(self.fork).with_goal(goal))
    }

    /// The generator knows no types, so it mixes `bytesN` and numbers. A cast to a word allows that.
    fn cast_misaligned_operands(&mut self) {
        let Err(errors) = Program::parse("random", &self.text, &self.layouts) else { return };
        let mut lines: Vec<_> = self.text.lines().map(str::to_owned).collect();
        for error in errors.iter() {
            let causes = ["the low bits of the word", "the high end of the word"];
            let is_right = causes.iter().any(|cause| error.message.ends_with(cause));
            assert!(is_right, "seed {}:\n{}\n{errors}", self.seed, self.text);
            let line = &lines[error.line - 1];
            let operand = line[error.column - 1..].split([',', ' ', ']']).next().unwrap();
            // An error points at an operand's first mention, but a write's value is its last.
            let (before, after) = match line.strip_suffix(operand) {
                Some(before) if before.ends_with(' ') => (before, ""),
                _ => (&line[..error.column - 1], &line[error.column - 1 + operand.len()..]),
            };
            let word = format!("%word{}", error.line);
            lines[error.line - 1] =
                format!("  {word} = cast {operand} : u256\n{before}{word}{after}");
        }
        self.text = lines.join("\n");
    }

    /// Removes the writes that the compiler refuses, once the interpreter agrees that they revert.
    /// Gives the unoptimized code of what is left.
    fn mend(&mut self, goal: Goal) -> Vec<u8> {
        loop {
            let errors =
                match self.parse(&self.text).compile(self.options(goal).with_optimize(false)) {
                    Ok(contract) => return contract.runtime_code().to_vec(),
                    Err(errors) => errors,
                };
            let passed = self.interpret(&self.text).1.passed;
            let mut lines: Vec<_> = self.text.lines().collect();
            for error in errors.iter() {
                let is_write =
                    ["cannot hold", "is locked"].iter().any(|it| error.message.contains(it));
                let is_right = is_write && !passed.contains(&error.line);
                assert!(is_right, "seed {}:\n{}\n{errors}", self.seed, self.text);
                lines[error.line - 1] = "";
            }
            self.text = lines.join("\n");
        }
    }

    /// Gives what the calls gave.
    fn check(mut self) -> Vec<Output> {
        let [goal, other_goal] = [0, 1].map(|step| Goal::ALL[(self.seed as usize + step) % 2]);
        self.cast_misaligned_operands();
        let unoptimized = self.mend(goal);
        let expected = self.interpret(&self.text).0;
        let compare = |what: &str, found: Vec<(Output, Slots)>| {
            for (call, (found, expected)) in found.iter().zip(&expected).enumerate() {
                let Self { seed, text, calls, .. } = &self;
                let data = alloy_primitives::hex::encode(&calls[call]);
                assert_eq!(found, expected, "seed {seed}, {what}, call {call}: {data}\n{text}");
            }
        };
        compare("unoptimized", self.execute(&unoptimized));

        let program = self.parse(&self.text);
        let printed = program.to_string();
        assert_eq!(self.parse(&printed).to_string(), printed, "seed {}", self.seed);
        compare("as printed", self.interpret(&printed).0);

        let contract = program.compile(self.options(goal)).unwrap();
        let lowered = contract.ir();
        compare(&format!("after the passes:\n{lowered}"), self.interpret(&lowered).0);
        compare("optimized", self.execute(contract.runtime_code()));
        let again = self.parse(&lowered).compile(self.options(other_goal)).unwrap();
        compare("optimized twice", self.execute(again.runtime_code()));
        expected.into_iter().map(|(output, _)| output).collect()
    }
}

#[test]
fn the_interpreter_and_revm_agree_with_and_without_the_optimizer() {
    check_programs(random::layout);
}

#[test]
fn they_agree_on_fields_with_every_attribute() {
    check_programs(random::encoded_layout);
}

fn check_programs(layout: MakeLayout) {
    let seeds = std::env::var("PROGRAM_SEEDS").map_or(SEEDS, |range| {
        let (start, end) = range.split_once("..").expect("a range such as 0..500");
        start.parse().unwrap()..end.parse().unwrap()
    });
    let mut reverts = BTreeMap::<_, usize>::new();
    let outputs: Vec<_> = seeds.flat_map(|seed| Case::new(seed, layout).check()).collect();
    for data in outputs.iter().filter_map(|output| output.as_ref().err()) {
        *reverts.entry(data.last().copied()).or_default() += 1;
    }
    println!("{} calls; reverts by panic code: {reverts:x?}", outputs.len());

    // A generator whose programs all revert at once would show nothing.
    assert!(2 * reverts.values().sum::<usize>() < outputs.len());
    let panics = [Panic::OutOfRange, Panic::InvalidVariant, Panic::BadIndex];
    assert!(panics.iter().all(|panic| reverts.contains_key(&Some(panic.code()))));
}
