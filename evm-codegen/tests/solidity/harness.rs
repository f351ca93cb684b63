//! Contracts that hand raw words to generated functions, so that nothing cleans them on the way.
//!
//! Call `n` has the signature `c{n}()`. After the selector come the word, the index and the values.

use crate::calls::{Action, Call, Form, is_array};
use evm_bitfield_core::{FieldLayout, Kind, Layout};
use heck::{ToLowerCamelCase, ToUpperCamelCase};
use std::collections::BTreeMap;
use test_support::evm::calldata;

/// More values than this go through memory.
const MAX_STACK_VALUES: usize = 11;

/// Where results gather: past all that a call allocates.
const OUTPUT: usize = 0x10000;

fn type_name(call: &Call, field: &FieldLayout) -> String {
    match field.kind() {
        _ if !is_array(field) && field.ty().value_type().is_some() => {
            field.ty().value_type().unwrap().name().into()
        }
        Kind::Uint | Kind::Int => {
            format!("{}{}", field.kind().name(), call.integer_bits(field))
        }
        Kind::Bytes => format!("bytes{}", field.width() / 8),
        Kind::Bool | Kind::Address => field.kind().name().into(),
        Kind::Enum(layout) => layout.name().into(),
        Kind::Nested(layout) => layout.name().into(),
        Kind::Array { len } => format!("{}[{len}] memory", type_name(call, &field.scalar())),
    }
}

/// The functions that move each type from calldata and to the output.
#[derive(Default)]
struct Movers(BTreeMap<String, usize>);

impl Movers {
    fn number(&mut self, ty: &str) -> usize {
        let next = self.0.len();
        *self.0.entry(ty.into()).or_insert(next)
    }

    fn take(&mut self, ty: &str, position: usize) -> String {
        format!("take{}({})", self.number(ty), 4 + 32 * position)
    }

    fn give(&mut self, ty: &str, position: usize, value: &str) -> String {
        format!("give{}({}, {value});", self.number(ty), OUTPUT + 32 * position)
    }

    fn print(&self) -> String {
        let print = |(ty, number): (&String, _)| {
            let (take, give) = match ty.split(['[', ']']).nth(1) {
                Some(len) => (
                    format!("calldatacopy(v, p, mul(32, {len}))"),
                    format!(
                        "for {{ let i }} lt(i, mul(32, {len})) {{ i := add(i, 32) }} {{ mstore(add(p, i), mload(add(v, i))) }}"
                    ),
                ),
                None => ("v := calldataload(p)".into(), "mstore(p, v)".into()),
            };
            format!(
                "function take{number}(uint p) private pure returns ({ty} v) {{ assembly {{ {take} }} }}\n\
                 function give{number}(uint p, {ty} v) private pure {{ assembly {{ {give} }} }}\n"
            )
        };
        self.0.iter().map(print).collect()
    }
}

/// `{layout}Harness`, which imports `{layout}.sol`.
pub fn solidity(layout: &Layout, calls: &[Call]) -> String {
    let (name, mut movers) = (layout.name(), Movers::default());
    let mut text = format!(
        "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.19;\nimport \"./{name}.sol\";\ncontract {name}Harness {{\n"
    );
    for (number, call) in calls.iter().enumerate() {
        let body = solidity_call(name, call, &mut movers);
        let size = 32 * result_count(call);
        text += &format!(
            "function c{number}() external pure {{ {body} assembly {{ return({OUTPUT}, {size}) }} }}\n"
        );
    }
    text + &movers.print() + "}\n"
}

fn result_count(call: &Call) -> usize {
    if call.action == Action::Read { call.value_count() } else { 1 }
}

fn solidity_call(name: &str, call: &Call, movers: &mut Movers) -> String {
    if let Action::Combine { subtract } = call.action {
        let sum = format!(
            "{} {} {}",
            movers.take(name, 0),
            if subtract { '-' } else { '+' },
            movers.take(name, 2)
        );
        return movers.give(name, 0, &sum);
    }
    // The type, the name and the position of each value.
    let mut values = Vec::new();
    let mut position = 0;
    for field in &call.fields {
        let ty = match call.action {
            Action::Write(Form::Checked | Form::Truncated) => {
                format!("{}256", field.scalar().kind().name())
            }
            _ if call.indexed => type_name(call, &field.scalar()),
            _ => type_name(call, field),
        };
        values.push((ty, field, position));
        position += field.elements().count();
    }
    let in_struct = values.len() > MAX_STACK_VALUES;
    // Not `word.f()`: there the legacy pipeline cleans a narrow word before the call.
    let function = format!("{name}Lib.{}", call.name);
    let mut args = Vec::new();
    args.extend((!matches!(call.action, Action::Pack(_))).then(|| movers.take(name, 0)));
    args.extend(call.indexed.then(|| movers.take("uint256", 1)));
    let member = |field: &FieldLayout| format!("f.{}", field.name().to_lower_camel_case());

    if call.action == Action::Read {
        let variable = |at| format!("r{at}");
        let declared: Vec<_> =
            values.iter().map(|(ty, _, at)| format!("{ty} {}", variable(*at))).collect();
        let declared =
            if in_struct { format!("{name}Fields memory f") } else { declared.join(", ") };
        let gives = values.iter().map(|(ty, field, at)| {
            movers.give(ty, *at, &if in_struct { member(field) } else { variable(*at) })
        });
        return format!(
            "({declared}) = {function}({}); {}",
            args.join(", "),
            gives.collect::<String>()
        );
    }
    let mut setup = String::new();
    if in_struct {
        let group = call.name.strip_prefix("with").unwrap_or_default().to_upper_camel_case();
        setup = format!("{name}{group}Fields memory f; ");
        for (slot, (ty, field, at)) in values.iter().enumerate() {
            setup += &match is_array(field) {
                true => format!("{} = {}; ", member(field), movers.take(ty, 2 + at)),
                false => format!(
                    "assembly {{ mstore(add(f, {}), calldataload({})) }} ",
                    32 * slot,
                    68 + 32 * at
                ),
            };
        }
        args.push("f".into());
    } else {
        args.extend(values.iter().map(|(ty, _, at)| movers.take(ty, 2 + at)));
    }
    let returned = if call.action == Action::IsValid { "bool" } else { name };
    setup + &movers.give(returned, 0, &format!("{function}({})", args.join(", ")))
}

/// solc takes one Yul source, so this holds all of `codes`, and returns the one whose number it is called with.
pub fn yul_bundle(codes: impl Iterator<Item = String>) -> String {
    let (mut cases, mut objects) = (String::new(), String::new());
    for (number, code) in codes.enumerate() {
        let (name, size) = (format!("\"O{number}\""), format!("datasize(\"O{number}\")"));
        cases += &format!(
            "case {number} {{ datacopy(0, dataoffset({name}), {size}) return(0, {size}) }}\n"
        );
        objects += &format!("object {name} {{ {code} }}\n");
    }
    format!("object \"Harness\" {{ code {{ switch calldataload(0) {cases} }} {objects} }}")
}

/// The `code` of an object that makes `calls` to the generated `functions`.
pub fn yul(layout: &Layout, calls: &[Call], functions: &str) -> String {
    let cases: String =
        calls.iter().zip(0..).map(|(call, number)| yul_case(layout, call, number)).collect();
    format!("code {{ switch shr(224, calldataload(0))\n{cases}{functions} }}")
}

fn yul_case(layout: &Layout, call: &Call, number: usize) -> String {
    let load = |position: usize| format!("calldataload({})", 4 + 32 * position);
    let (count, is_read) = (call.value_count(), call.action == Action::Read);
    let mut args = Vec::new();
    args.extend((!matches!(call.action, Action::Pack(_))).then(|| load(0)));
    args.extend(call.indexed.then(|| load(1)));
    let (mut before, mut after) = (String::new(), String::new());
    if count > MAX_STACK_VALUES {
        args.push(OUTPUT.to_string());
        before = format!("calldatacopy({OUTPUT}, 68, {}) ", 32 * count);
    } else if !is_read && call.action != Action::Test {
        args.extend((2..2 + count).map(load));
    }
    if !is_read || count <= MAX_STACK_VALUES {
        let results: Vec<_> = (0..result_count(call)).map(|at| format!("r{at}")).collect();
        before += &format!("let {} := ", results.join(", "));
        after = results
            .iter()
            .zip(0..)
            .map(|(result, at)| format!("mstore({}, {result}) ", OUTPUT + 32 * at))
            .collect();
    }
    let selector = u32::from_be_bytes(calldata(&format!("c{number}()"), &[]).try_into().unwrap());
    let function = format!("{}_{}({})", layout.name(), call.name, args.join(", "));
    format!(
        "case {selector} {{ {before}{function} {after}return({OUTPUT}, {}) }}\n",
        32 * result_count(call)
    )
}
