//! The prover can fail: a mutant of a right function is refuted on an input where revm sees it
//! differ, and is proved only if it is the same function.

use crate::protocols::{RESERVE, SLOT0, binder};
use crate::proving::prover;
use crate::support::{call_unguarded, installed, ora, toolchain};
use evm_bitfield_codegen::solidity::Options;
use evm_bitfield_solidity::{
    Binder, Binding, Bindings, Harness, Imports, Note, Project, Sameness, Toolchain, Verdict,
    generated,
};
use std::collections::BTreeMap;
use std::sync::Arc;
use test_support::random::{self, Rng};

/// How many mutants of each source are tried in one round.
const SAMPLE: u64 = 40;

const IN_SOLIDITY: [(&str, &str); 13] = [
    (" & ", " | "),
    (" & ", " ^ "),
    (" |", " &"),
    (" |", " ^"),
    (" << ", " >> "),
    (" >> ", " << "),
    (" <= ", " < "),
    (" <= ", " != "),
    (" > ", " >= "),
    (" != ", " == "),
    ("~", ""),
    ("1 : 0", "0 : 1"),
    ("uint256(", "uint8("),
];
const IN_ASSEMBLY: [(&str, &str); 15] = [
    ("and", "or"),
    ("and", "xor"),
    ("or", "and"),
    ("or", "xor"),
    ("or", "add"),
    ("xor", "or"),
    ("shl", "shr"),
    ("shr", "shl"),
    ("shr", "sar"),
    ("sar", "shr"),
    ("not", "iszero"),
    ("gt", "lt"),
    ("gt", "sgt"),
    ("lt", "slt"),
    ("add", "sub"),
];

/// Each text that differs from `body` in one constant, operator or cast, and still compiles.
fn mutants(body: &str) -> Vec<String> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let (mut found, mut in_assembly, mut depth) = (Vec::new(), false, 0);
    for (at, c) in body.char_indices() {
        let (before, rest) = body.split_at(at);
        let mut replace =
            |len: usize, new: &str| found.push(format!("{before}{new}{}", &rest[len..]));
        let word = if before.ends_with(is_word) {
            ""
        } else {
            rest.split(|c| !is_word(c)).next().unwrap()
        };
        depth += i32::from(in_assembly && c == '{') - i32::from(in_assembly && c == '}');
        in_assembly = word == "assembly" || in_assembly && !(c == '}' && depth == 0);
        if before.rsplit('\n').next().unwrap().contains("//") || before.ends_with('.') {
            continue;
        }
        let is_constant = word.len() > 2 && word.contains('_') && word == word.to_uppercase();
        let is_number = word.starts_with(|c: char| c.is_ascii_digit());
        if in_assembly {
            let calls = IN_ASSEMBLY.iter().filter(|(old, _)| word == *old);
            calls.for_each(|(old, new)| replace(old.len(), new));
        } else {
            let operators = IN_SOLIDITY.iter().filter(|(old, _)| rest.starts_with(old));
            operators.for_each(|(old, new)| replace(old.len(), new));
        }
        for bit in [1, 128].into_iter().filter(|_| is_constant || is_number) {
            let new = if in_assembly {
                format!("xor({word}, {bit})")
            } else {
                format!("({word} ^ {bit})")
            };
            replace(word.len(), &new);
        }
    }
    found
}

/// The project with some mutants beside their originals, and the index of each one's original.
fn mutate(project: &Project, originals: &[Binding]) -> (Project, Vec<Binding>, Vec<usize>) {
    let file = &project[project[originals[0].site.item.unwrap()].scope.file];
    let mut all = Vec::new();
    for (index, binding) in originals.iter().enumerate() {
        let item = &project[binding.site.item.unwrap()];
        let body = item.as_function().unwrap().body.clone().unwrap();
        let header = &file.text[item.name_span.end..body.start];
        all.extend(
            mutants(&file.text[body])
                .into_iter()
                .map(|body| (index, item.span.end, format!("{header}{body}"))),
        );
    }
    Rng::with_seed(15).shuffle(&mut all);
    all.truncate(random::seeds(SAMPLE).count());
    all.sort_by_key(|&(_, end, _)| std::cmp::Reverse(end));
    let mut text = file.text.clone();
    for (number, (_, end, rest)) in all.iter().enumerate() {
        text.insert_str(*end, &format!("\nfunction mutant{number}{rest}"));
    }
    let texts =
        project.files().fold(Imports::default(), |all, (_, it)| all.with_text(&it.path, &it.text));
    let project = Project::open(&file.path, &texts.with_text(&file.path, text)).unwrap();
    let bind = |name: &str, like: &Binding| {
        let id = project.root().items.iter().copied().find(|&id| project[id].name == name).unwrap();
        let binder = Binder::new([Arc::clone(&like.layout)]);
        let mut binding = binder.function(&project, id, &like.tag, like.origin).unwrap();
        binding.targets.clone_from(&like.targets);
        binding
    };
    let mut bindings: Vec<_> = originals.iter().map(|it| bind(&it.site.name, it)).collect();
    bindings.extend(
        all.iter().enumerate().map(|(at, it)| bind(&format!("mutant{at}"), &originals[it.0])),
    );
    (project, bindings, all.iter().map(|it| it.0).collect())
}

fn assert_no_mutant_escapes(project: &Project, originals: &Bindings, toolchain: &Toolchain) {
    let (project, bindings, sources) = mutate(project, &originals.bound);
    let entries =
        toolchain.compile(&[Harness::new(&project, &bindings)]).unwrap().remove(0).entries;
    let (mut prover, mut counts) = (prover(), BTreeMap::<&str, usize>::new());
    for (at, original) in (originals.bound.len()..).zip(sources) {
        let (binding, mutant, original) = (&bindings[at], &entries[at], &entries[original]);
        let claim = prover.function(binding, mutant).unwrap();
        let text = &project.root().text[project[binding.site.item.unwrap()].span.clone()];
        let outcome = match &claim.verdict {
            Verdict::Refuted(fault, witness) => {
                let inputs: Vec<_> =
                    witness.inputs[..binding.parameters.len()].iter().map(|it| it.word).collect();
                assert_ne!(
                    call_unguarded(mutant, &inputs),
                    call_unguarded(original, &inputs),
                    "{claim}\n{text}"
                );
                fault.name()
            }
            Verdict::Proved => match prover.compare(binding, original, mutant).unwrap().outcome {
                Sameness::Same => "the same",
                // Dirty bits above a narrow result are legal, and the claim says that they are there.
                Sameness::Different(_) if claim.notes.contains(&Note::DirtyResult) => {
                    "the same once cleaned"
                }
                other => panic!("{claim}\n{text}\n{other:#?}"),
            },
            Verdict::Unknown(_) => panic!("{claim}\n{text}"),
        };
        *counts.entry(outcome).or_default() += 1;
    }
    println!("{}: {counts:?}", project.root().name);
    assert!(counts["wrong_result"] * 3 > counts.values().sum::<usize>(), "{counts:?}");
}

#[test]
fn no_mutant_of_uniswaps_slot0_escapes() {
    let project = installed(SLOT0);
    let bindings = binder("Slot0").source(&project, None).unwrap();
    assert_no_mutant_escapes(&project, &bindings, &toolchain("solc-uniswap", true));
}

#[test]
fn no_mutant_of_aaves_reserve_configuration_escapes() {
    let project = installed(RESERVE);
    let bindings = binder("ReserveConfiguration").source(&project, None).unwrap();
    assert_no_mutant_escapes(&project, &bindings, &toolchain("solc-aave", false));
}

#[test]
fn no_mutant_of_a_generated_library_escapes() {
    let layouts = ora(
        "bitfield Word { live: bool; tier: u3; step: i12; code: bytes2; fees: [u5; 3]; top: i24; }",
    );
    let (project, bindings) = generated(&layouts, &Options::default()).unwrap();
    assert_no_mutant_escapes(&project, &bindings, &toolchain("solc", false));
}
