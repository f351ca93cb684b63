//! Bodies for random signatures on random layouts prove against their tags, and are formatted.

use super::{assert_same_text, fill, formatted, solver};
use crate::proving::{modes, prove_all};
use crate::support::project;
use evm_bitfield_core::meaning::Formula;
use evm_bitfield_core::{FieldLayout, Kind, Layout};
use evm_bitfield_solidity::{Binder, Binding, Operation, Origin, Prover};
use fastrand::Rng;
use std::collections::HashSet;
use test_support::random;

const HEAD: &str = "// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

type Word is bytes32;
type Small is uint64;
enum Three { A, B, C }
struct Cell { uint256 bits; }
struct Boxed { Word bits; }
error Refused();
error Bad(uint256 code);
";

/// A scalar as a tag names it.
struct Leaf {
    path: String,
    field: FieldLayout,
    indices: usize,
}

fn leaf(rng: &mut Rng, layout: &Layout) -> Leaf {
    let field = rng.choice(layout.fields()).unwrap();
    let (element, indices) = match field.kind() {
        Kind::Array { len } if len > 8 || rng.u8(..4) == 0 => (format!("[{}]", rng.u32(..len)), 0),
        Kind::Array { .. } => ("[]".into(), 1),
        _ => (String::new(), 0),
    };
    let (path, field) = (format!("{}{element}", field.name()), field.scalar());
    match field.kind() {
        Kind::Nested(inner) if rng.u8(..4) > 0 => {
            let inner = leaf(rng, inner);
            Leaf {
                path: format!("{path}.{}", inner.path),
                indices: indices + inner.indices,
                ..inner
            }
        }
        _ if rng.u8(..10) == 0 => Leaf { path: path + ".raw", field: field.raw(), indices },
        Kind::Bool if rng.bool() => Leaf { path: format!("!{path}"), field, indices },
        _ => Leaf { path, field, indices },
    }
}

/// Mostly the narrowest type for the field, or the widest. Binding refuses those that do not suit.
fn value_type(rng: &mut Rng, field: &FieldLayout) -> String {
    let meaning = field.meaning();
    let bytes = match rng.u8(..5) {
        0 | 1 => meaning.value_bits().div_ceil(8).clamp(1, 32),
        2 | 3 => 32,
        _ => rng.u32(1..=32),
    };
    match field.kind() {
        Kind::Bytes => format!("bytes{bytes}"),
        Kind::Bool if rng.u8(..4) > 0 => "bool".into(),
        Kind::Address if rng.bool() => "address".into(),
        Kind::Enum(_) if rng.u8(..3) == 0 => "Three".into(),
        _ if meaning.is_signed() => format!("int{}", 8 * bytes),
        _ if rng.u8(..8) == 0 => rng.choice(["Small", "bool", "Three"]).unwrap().into(),
        _ => format!("uint{}", 8 * bytes),
    }
}

/// A tag, and the header of a function after its name.
fn function(rng: &mut Rng, layout: &Layout) -> (String, String) {
    let narrow = format!("uint{}", layout.base());
    let words =
        ["uint256", "Word", "int256", &narrow, "Cell memory", "Cell storage", "Boxed memory"];
    let word = rng.choice(words).unwrap();
    let operation = rng
        .choice(
            "get get get set set set set pack add sub valid sanitize"
                .split(' ')
                .collect::<Vec<_>>(),
        )
        .unwrap();
    let count = match operation {
        "get" | "set" | "pack" if rng.u8(..3) == 0 => rng.usize(2..=4),
        "valid" | "sanitize" => 0,
        "add" | "sub" if !layout.ops().is_empty() && rng.bool() => 0,
        _ => 1,
    };
    let mut leaves: Vec<_> = (0..count).map(|_| leaf(rng, layout)).collect();
    let mut fields = HashSet::new();
    leaves.retain(|it| {
        fields.insert(it.path.replace('!', "").split(['.', '[']).next().map(String::from))
    });
    let mut names =
        ["balance", "word", "t0", "gas", "a", "b", "c", "d", "e", "f", "g", "h", "i", "j"]
            .into_iter();
    let is_named = rng.u8(..4) > 0;
    let mut declare =
        |ty: &str| if is_named { format!("{ty} {}", names.next().unwrap()) } else { ty.into() };
    let (mut parameters, mut results, mut paths) = (Vec::new(), Vec::new(), Vec::new());
    parameters.extend((operation != "pack").then(|| declare(word)));
    if count == 0 && matches!(operation, "add" | "sub") {
        parameters.push(declare(&word.replace("storage", "memory")));
    }
    let indices: usize = leaves.iter().map(|leaf| leaf.indices).sum();
    if indices > 2 {
        return function(rng, layout);
    }
    parameters
        .extend((0..indices).map(|_| declare(rng.choice(["uint256", "uint8", "Three"]).unwrap())));
    for Leaf { path, field, .. } in &leaves {
        let ty = value_type(rng, field);
        let mut path = path.clone();
        match (operation, field.kind()) {
            ("get", _) => results.push(if rng.bool() { declare(&ty) } else { ty }),
            ("set" | "pack", Kind::Bool) if rng.u8(..3) == 0 => {
                path += &format!(" = {}", rng.bool())
            }
            ("set" | "pack", Kind::Uint) if rng.u8(..8) == 0 => {
                path += &format!(" = {}", random::value(rng, field))
            }
            _ => parameters.push(declare(&ty)),
        }
        paths.push(path);
    }
    match operation {
        "get" => {}
        "valid" => results.push("bool".into()),
        _ if operation != "pack" && word.contains(' ') && rng.u8(..4) > 0 => {}
        _ if word.contains(' ') => results.push(word.replace("storage", "memory") + " result"),
        _ => results.push(if rng.u8(..6) == 0 { "uint256" } else { word }.into()),
    }
    let mode = rng.choice(["", "", "", "", " truncate", " unchecked"]).unwrap();
    let error = rng.choice(["", " else Refused", " else Bad(7)", " else \"no\""]).unwrap();
    let mutability = match (word.contains("storage") && operation != "pack", results.is_empty()) {
        (false, _) => " pure",
        (true, false) => " view",
        (true, true) => "",
    };
    let returns = if results.is_empty() {
        String::new()
    } else {
        format!(" returns ({})", results.join(", "))
    };
    let header = format!("({}) internal{mutability}{returns}", parameters.join(", "));
    (format!("{operation} {}{mode}{error}", paths.join(", ")), header)
}

/// A library of empty functions, and a binder for its layout.
fn library(seed: u64) -> (Binder, String) {
    let mut rng = Rng::with_seed(seed);
    let layout = match seed % 3 {
        0 => random::layout(&mut rng, "L"),
        _ => random::encoded_layout(&mut rng, "L"),
    };
    let (binder, mut text) = (Binder::new([layout.clone()]), format!("{HEAD}\nlibrary Lib {{\n"));
    let functions: Vec<_> = (0..16).map(|_| function(&mut rng, &layout)).collect();
    let declare = |at: usize| format!("function f{at}_{} {{}}\n", functions[at].1);
    let untagged =
        project(&format!("{text}{}}}", (0..functions.len()).map(declare).collect::<String>()));
    let ids = untagged.items().filter(|(_, item)| item.as_function().is_some());
    for (at, ((id, _), (tag, _))) in ids.zip(&functions).enumerate() {
        if binder.function(&untagged, id, tag, Origin::Given).is_ok() {
            text += &format!("/// @custom:bitfield {tag}\n{}\n", declare(at));
        }
    }
    (binder, text + "}\n")
}

/// z3 can take minutes over a float or a division beside other values, and over two floats.
fn is_slow_to_prove(binding: &Binding) -> bool {
    let is_float = |field: &FieldLayout| matches!(field.meaning().formula(), Formula::Float { .. });
    let is_hard = |field: FieldLayout| {
        is_float(&field) || matches!(field.meaning().formula(), Formula::Scaled { .. })
    };
    match binding.operation {
        Operation::Get => false,
        Operation::Valid => {
            binding.layout.leaves().iter().filter(|(_, it)| is_float(it)).count() > 1
        }
        _ => binding.targets.len() > 1 && binding.targets.iter().any(|it| is_hard(it.view())),
    }
}

#[test]
fn random_bodies_do_what_their_tags_say() {
    let filled = |seed| {
        let (binder, text) = library(seed);
        let project = project(&fill(&binder, &text).text);
        let mut bindings = binder.tagged(&project).unwrap();
        bindings.bound.retain(|binding| !is_slow_to_prove(binding));
        (project, bindings)
    };
    let projects: Vec<_> = random::seeds(12).map(filled).collect();
    let (mut prover, mut count, mut failures) = (Prover::new(&solver()).unwrap(), 0, Vec::new());
    // Each library is compiled in one of the three ways.
    for (toolchain, projects) in modes().iter().zip(projects.chunks(projects.len() / 3)) {
        for ((project, _), report) in
            projects.iter().zip(prove_all(&mut prover, toolchain, projects))
        {
            count += report.claims.len();
            for claim in
                report.claims.iter().filter(|it| !it.is_proved() || !it.preconditions.is_empty())
            {
                let source =
                    &project.root().text[project[claim.binding.site.item.unwrap()].span.clone()];
                failures.push(format!("{}: {claim}\n{source}", toolchain.settings));
            }
        }
    }
    assert!(
        failures.is_empty(),
        "{} of {count} failed:\n{}",
        failures.len(),
        failures.join("\n\n")
    );
    assert!(count > 8 * projects.len(), "only {count} functions were bound");
}

/// A header is the user's, and may be broken anew once it has a name more or a brace less.
fn bodies(text: &str) -> String {
    let project = project(text);
    let spans = project.items().filter_map(|(_, item)| item.as_function()?.body.clone());
    spans.map(|span| &text[span]).collect()
}

#[test]
fn forge_fmt_leaves_random_bodies_alone() {
    let (binders, texts): (Vec<_>, Vec<_>) = random::seeds(30).map(library).unzip();
    let filled =
        binders.iter().zip(formatted(&texts, "")).map(|(binder, text)| fill(binder, &text).text);
    let filled: Vec<_> = filled.collect();
    for (text, formatted) in filled.iter().zip(formatted(&filled, "")) {
        assert_same_text(&bodies(text), &bodies(&formatted));
    }
}
