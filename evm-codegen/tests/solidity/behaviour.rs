//! The compiled code agrees with the model, the Rust accessors and the protocols' own bytecode.

use crate::calls::{self, Action, Arguments, Call, Form, Language};
use crate::{compile, generate, harness, layouts, oracle, sources};
use evm_bitfield_codegen::solidity::{self, Options, Types};
use evm_bitfield_codegen::yul;
use evm_bitfield_core::{Layout, U256};
use revm::primitives::Address;
use serde_json::{Value, json};
use test_declarations::Outcome;
use test_support::evm::{Chain, calldata};
use test_support::random::Rng;
use test_support::{solc, vectors};

const ROUNDS: usize = 24;

/// The protocols, some of the macro's layouts, the edges and each attribute.
/// `SOLIDITY_SEEDS=100..150` replaces them.
fn subjects() -> Vec<Layout> {
    if let Ok(seeds) = std::env::var("SOLIDITY_SEEDS") {
        let (start, end) = seeds.split_once("..").expect("a range");
        let seeds = start.parse().unwrap()..end.parse().unwrap();
        return [layouts::seeded(seeds.clone()), layouts::encoded(seeds)].concat();
    }
    let protocols = test_declarations::protocols();
    for vectors::Protocol { layout, .. } in vectors::protocols() {
        assert!(protocols.iter().any(|declared| declared.layout.name() == layout.name()));
    }
    let market = test_declarations::all().into_iter().filter(|it| it.layout.name() == "Market");
    let random = test_declarations::random().into_iter().take(4);
    let encoded = test_declarations::encoded().into_iter().take(3);
    let declared = protocols.into_iter().chain(market).chain(random).chain(encoded);
    let layouts = declared.map(|declared| declared.layout.clone());
    layouts.chain(layouts::edges()).chain(layouts::meanings()).collect()
}

/// The harness of one layout, on a chain.
struct Deployed<'a> {
    layout: &'a Layout,
    calls: Vec<Call>,
    address: Address,
}

impl Deployed<'_> {
    fn run(
        &self,
        chain: &mut Chain,
        number: usize,
        arguments: &Arguments,
    ) -> Result<Vec<U256>, Vec<u8>> {
        let words = [&[arguments.word, arguments.index], &arguments.values[..]].concat();
        let receipt = chain.call(self.address, &calldata(&format!("c{number}()"), &words));
        receipt.output.clone().map(|_| receipt.words())
    }

    fn agrees_with_oracles(&self, chain: &mut Chain) {
        let (layout, mut rng) = (self.layout, Rng::with_seed(4));
        let rust = test_declarations::all().into_iter().find(|declared| declared.layout == layout);
        let mut rust_count = 0;
        for (number, call) in self.calls.iter().enumerate() {
            for round in 0..ROUNDS {
                let arguments = call.arguments(layout, &mut rng, round);
                let mut found = self.run(chain, number, &arguments);
                let context = || format!("{}.{} with {arguments:x?}", layout.name(), call.name);
                if let (Action::Test, Ok(words)) = (call.action, &mut found) {
                    words[0] = words[0].min(U256::ONE);
                }
                match (oracle::by_model(call, layout, &arguments), &found) {
                    (Err(reverts), Err(data)) if reverts.contains(data) => {}
                    (Ok(expected), Ok(words)) if expected == *words => {}
                    (expected, _) => {
                        panic!("{}: expected {expected:x?}, found {found:x?}", context())
                    }
                }
                let expected = rust.map_or(Outcome::Inexpressible, |rust| {
                    oracle::by_rust(call, &rust, &arguments)
                });
                if expected != Outcome::Inexpressible {
                    let kept =
                        if call.action == Action::Read { U256::MAX } else { layout.base_mask() };
                    let found =
                        found.map_or(Outcome::Refused, |words| Outcome::Returned(words[0] & kept));
                    assert_eq!(found, expected, "{}", context());
                    rust_count += 1;
                }
            }
        }
        assert_eq!(rust_count > 0, rust.is_some());
    }

    fn agrees_with_vectors(&self, chain: &mut Chain, protocol: &vectors::Protocol) {
        let mut check = |field: &str, is_read, word, value, expected| {
            let mut count = 0;
            for (number, call) in self.calls.iter().enumerate() {
                let is_write = matches!(
                    call.action,
                    Action::Write(Form::Typed | Form::Checked | Form::Truncated)
                );
                let is_wanted = if is_read { call.action == Action::Read } else { is_write };
                if is_wanted && matches!(&call.fields[..], [only] if only.name() == field) {
                    let arguments = Arguments { word, index: U256::ZERO, values: vec![value] };
                    assert_eq!(
                        self.run(chain, number, &arguments),
                        Ok(vec![expected]),
                        "{}",
                        call.name
                    );
                    count += 1;
                }
            }
            assert!(count > 0, "nothing reaches `{field}`");
        };
        protocol
            .reads
            .iter()
            .for_each(|read| check(&read.field, true, read.word, U256::ZERO, read.value));
        protocol
            .writes
            .iter()
            .for_each(|write| check(&write.field, false, write.word, write.value, write.result));
    }

    fn check(&self, chain: &mut Chain) {
        self.agrees_with_oracles(chain);
        if let Some(protocol) =
            vectors::protocols().iter().find(|each| each.layout.name() == self.layout.name())
        {
            self.agrees_with_vectors(chain, protocol);
        }
    }
}

/// Runs the calls that `is_wanted` picks.
fn check_solidity(
    package: &str,
    settings: Value,
    layouts: &[Layout],
    is_wanted: fn(&Call) -> bool,
) {
    check_solidity_with(Types::Narrowest, package, settings, layouts, is_wanted);
}

fn check_solidity_with(
    types: Types,
    package: &str,
    settings: Value,
    layouts: &[Layout],
    is_wanted: fn(&Call) -> bool,
) {
    let calls = |layout| {
        calls::all(layout, Language::Solidity(types))
            .into_iter()
            .filter(is_wanted)
            .collect::<Vec<_>>()
    };
    let path = |layout: &Layout| format!("{}Harness.sol", layout.name());
    let mut sources =
        sources(&solidity::generate(layouts, &Options::default().with_types(types)).unwrap());
    sources.extend(
        layouts.iter().map(|layout| (path(layout), harness::solidity(layout, &calls(layout)))),
    );
    let output = compile(package, solc::input(&sources, settings));
    let mut chain = Chain::default();
    for layout in layouts {
        let contract = &output["contracts"][path(layout)][format!("{}Harness", layout.name())];
        let address = chain.install(&solc::bytes(&contract["evm"]["deployedBytecode"]));
        Deployed { layout, calls: calls(layout), address }.check(&mut chain);
    }
}

fn check_yul(package: &str, settings: Value, layouts: &[Layout], is_wanted: fn(&Call) -> bool) {
    let calls = |layout| {
        calls::all(layout, Language::Yul).into_iter().filter(is_wanted).collect::<Vec<_>>()
    };
    let objects = layouts.iter().map(|layout| {
        let files = yul::generate([layout], &yul::Options::default()).unwrap();
        harness::yul(layout, &calls(layout), files[0].contents())
    });
    let mut input = solc::input(&[("Harness.yul", harness::yul_bundle(objects))], settings);
    input["language"] = "Yul".into();
    let output = compile(package, input);
    let mut chain = Chain::default();
    let bundle = chain
        .install(&solc::bytes(&output["contracts"]["Harness.yul"]["Harness"]["evm"]["bytecode"]));
    for (number, layout) in layouts.iter().enumerate() {
        let code = chain.call(bundle, &U256::from(number).to_be_bytes::<32>()).output.unwrap();
        let address = chain.install(&code);
        Deployed { layout, calls: calls(layout), address }.check(&mut chain);
    }
}

fn optimized(via_ir: bool) -> Value {
    json!({ "optimizer": { "enabled": true }, "viaIR": via_ir })
}

#[test]
fn solidity_is_right_without_the_optimizer() {
    check_solidity("solc", json!({}), &subjects(), |_| true);
}

#[test]
fn solidity_is_right_with_the_optimizer() {
    check_solidity("solc", optimized(false), &subjects(), |_| true);
}

#[test]
fn solidity_is_right_via_ir() {
    check_solidity("solc", optimized(true), &subjects(), |_| true);
}

/// What `via_ir = true` alone gives in Foundry. It has its own limits on the stack.
#[test]
fn solidity_is_right_via_ir_without_the_optimizer() {
    let takes_many = |call: &Call| call.fields.len() > 1;
    check_solidity("solc", json!({ "viaIR": true }), &layouts::edges(), takes_many);
}

#[test]
fn solidity_is_right_with_the_oldest_compiler() {
    let oldest = std::fs::read(test_support::tools::npm("solc-oldest/package.json")).unwrap();
    let version =
        serde_json::from_slice::<Value>(&oldest).unwrap()["version"].as_str().unwrap().to_owned();
    assert!(
        generate(&layouts::edges()[..1])[0].1.contains(&format!("pragma solidity ^{version};"))
    );
    check_solidity("solc-oldest", json!({}), &subjects(), |_| true);
}

#[test]
fn solidity_is_right_with_declared_types() {
    let layouts = [layouts::meanings(), layouts::seeded(0..3), layouts::encoded(5..10)].concat();
    check_solidity_with(Types::Declared, "solc", json!({}), &layouts, |_| true);
}

#[test]
fn yul_is_right_without_the_optimizer() {
    check_yul("solc", json!({}), &subjects(), |_| true);
}

#[test]
fn yul_is_right_with_the_optimizer() {
    check_yul("solc", optimized(false), &subjects(), |_| true);
}

#[test]
fn yul_is_right_with_the_oldest_compiler() {
    check_yul("solc-oldest", json!({}), &subjects(), |_| true);
}

#[test]
fn a_field_for_every_bit_fits_the_stack() {
    let is_wanted = |call: &Call| call.fields.last().is_some_and(|field| field.id() >= 254);
    check_solidity("solc", json!({}), &[layouts::crowded()], is_wanted);
    check_yul("solc", json!({}), &[layouts::crowded()], is_wanted);
}
