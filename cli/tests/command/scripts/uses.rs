//! Generated code as people use it: with odd names, with viem and a node, and as the manual shows.

use super::oracle::Language;
use super::tools::{self, run};
use crate::Folder;
use evm_bitfield_codegen::{python, typescript};
use evm_bitfield_core::{
    Declaration, EnumLayout, FieldSpec, FieldType, Layout, U256, ValueType, Variant,
};
use serde_json::json;
use std::fs;
use std::process::Command;
use test_support::anvil::Anvil;
use test_support::{solc, tools::npm, tools::root};

const DOCS: &str = "\"Quoted\" */ \"\"\" \\N{x} \\\n    * @ts-ignore {@link x} ${x} `\n  biome-ignore lint: \u{202e} é\u{2028}\"";

/// Layouts whose names, fields and docs are words of the languages, or of the generated code.
fn odd_layouts() -> Vec<Declaration> {
    let variants = ["None", "__proto__", "name", "mro", "_1", "I"].into_iter().zip(0..);
    let variants = variants.map(|(name, value)| Variant::new(name, value).with_docs(DOCS));
    let kind = EnumLayout::new("Set", 3, variants).unwrap().with_docs(DOCS);
    let alias = ValueType::new("Number", &FieldType::uint(8)).unwrap().with_docs(DOCS);
    let names = "class from pack unpack is_valid to_hex self cls int tuple property then constructor \
        to_string word bits value result check insert count items type type_ pool l";
    let plain = names.split_whitespace().map(|name| FieldSpec::new(name, FieldType::uint(4)));
    let fields: Vec<_> = plain
        .chain([
            FieldSpec::new("kind", FieldType::enumeration(kind)).docs(DOCS),
            FieldSpec::new("bytes", FieldType::bytes(1).array(2)).docs(DOCS),
            FieldSpec::new("range", FieldType::value(alias)),
        ])
        .collect();
    let names = [
        "pool",
        "Map",
        "class",
        "check",
        "_check",
        "__Hidden",
        "WordLike",
        "Word",
        "ValueError",
        "MAX_UINT256",
    ];
    let layout =
        |name| Layout::builder(name, 256).docs(DOCS).fields(fields.clone()).build().unwrap();
    names.map(|name| layout(name).into()).into()
}

#[test]
fn any_name_and_any_text_give_good_typescript() {
    let folder = Folder::new();
    let options = typescript::Options::default().with_source("a\u{2028}throw 1.rs");
    folder.write("odd.ts", typescript::module(&odd_layouts(), &options).unwrap());
    tools::check(Language::TypeScript, &folder);
    let script = "import { Map_, Set_, class_ } from './out/odd.js';
        const word = Map_.pack({ class: 1, pack_: 2, then_: 3, toString_: 4, type: 5, type_: 6, kind: Set_.__proto___ });
        const all = class_.unpack(word);
        console.log(all.class, all.pack_, all.then_, all.toString_, all.type, all.type_, all.kind, all.constructor_);";
    assert_eq!(
        run(&folder, Command::new("node").args(["--input-type=module", "-e", script])),
        "1 2 3 4 5 6 1 0\n"
    );
}

#[test]
fn any_name_and_any_text_give_good_python() {
    let folder = Folder::new();
    let options = python::Options::default().with_source("coding: nothing");
    folder.write("odd.py", python::module(&odd_layouts(), &options).unwrap());
    tools::check(Language::Python, &folder);
    let script = "from odd import Map, Set, class_
word = Map.pack(class__=1, pack_=2, int_=3, pool_=4, type=5, type_=6, kind=Set.NAME)
same = class_(int(word))
print(same.class__, same.pack_, same.int_, same.pool_, same.type, same.type_, same.kind.name)
print(Map.kind.__doc__.splitlines()[0])";
    let printed = run(&folder, Command::new("python3").args(["-c", script]));
    assert_eq!(printed, format!("1 2 3 4 5 6 NAME\n{}\n", DOCS.lines().next().unwrap()));
}

#[test]
fn a_python_word_is_a_value_in_every_module() {
    let folder = Folder::new();
    folder.run("gen order.rs --to python --out .").ok();
    let script = "import copy, pickle
from flags import Flags
from order import Order
from vault import Vault
flags = Flags.pack(live=True, step=-1)
order, vault = Order().with_flags(flags), Vault.pack(flags=flags, debts=[1, 2])
assert order.flags == flags == vault.flags and order != flags and flags != int(flags)
assert len({order.flags, flags}) == 1 and Vault(bytes(vault)) == vault
assert pickle.loads(pickle.dumps(vault)) == vault and copy.copy(order) == order
for change in ['order.size = 1', 'order.other = 1', 'order.with_flags(order)', 'Order.pack(size=None)']:
    try:
        exec(change)
    except (AttributeError, ValueError):
        print('refused', end=' ')
print(flags)";
    assert_eq!(
        run(&folder, Command::new("python3").args(["-c", script])),
        "refused refused refused refused Flags(0xf)\n"
    );
}

/// Compiles the TypeScript in `folder` with viem and Node's types in sight.
#[cfg(unix)]
fn compile_with_viem(folder: &Folder) {
    std::os::unix::fs::symlink(npm(""), folder.path("node_modules")).unwrap();
    let options =
        json!({ "types": ["node"], "target": "es2022", "lib": ["es2022"], "skipLibCheck": true });
    tools::compile(folder, options);
}

#[cfg(unix)]
#[test]
fn values_pass_to_and_from_viem_with_no_cast() {
    let folder = Folder::new();
    folder.write(
        "kinds.rs",
        r#"use evm_bitfield::{Address, FixedBytes, aliases::*, bitfield};
        #[bitfield(u1)] enum Side { Bid, Ask }
        #[bitfield] struct All { live: bool, low: U48, high: U56, tick: I24, side: Side, tag: FixedBytes<2>, fees: [u8; 2] }
        #[bitfield(abi = "int256")] struct Delta { low: i128, high: i128 }
        #[bitfield(abi = "bytes32")] struct Mode { owner: Address }
        #[bitfield(u16)] struct Small { a: u8 }"#,
    );
    folder.write("Kinds.ts", folder.run("gen kinds.rs --to typescript").ok());
    folder.write("interop.ts", include_str!("interop.ts"));
    compile_with_viem(&folder);
    run(&folder, Command::new("node").arg("out/interop.js"));
}

#[cfg(unix)]
#[test]
fn the_viem_example_changes_one_field_on_a_node() {
    let (folder, example) = (Folder::new(), root().join("examples/viem"));
    let read = |name| fs::read_to_string(example.join(name)).unwrap();
    let arguments =
        ["gen", "slot0.ora", "--to=typescript", "--license=MIT OR Apache-2.0", "--out=generated"];
    run(&folder, &mut folder.command(arguments));
    assert_eq!(folder.read("generated/Slot0.ts"), read("generated/Slot0.ts"));
    folder.write("set-fee.ts", read("set-fee.ts"));
    compile_with_viem(&folder);

    // A price, a tick of -5, a fee of 500, and a stray bit that must survive.
    let word = |fee: u64| {
        U256::from(42)
            | U256::from(0xff_fffb) << 160
            | U256::from(fee) << 208
            | U256::ONE << 255usize
    };
    let output = solc::compile(
        &[("Pool.sol", &read("Pool.sol"))],
        json!({ "outputSelection": { "*": { "*": ["evm.bytecode.object"] } } }),
    );
    let code =
        output["contracts"]["Pool.sol"]["Pool"]["evm"]["bytecode"]["object"].as_str().unwrap();
    let anvil = Anvil::start();
    let rpc = |method: &str, params: serde_json::Value| {
        let body = json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params });
        let script = "const [url, body] = process.argv.slice(1);
            const reply = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
            console.log((await reply.json()).result);";
        let mut node = Command::new("node");
        node.args(["--input-type=module", "-e", script]).arg(anvil.url()).arg(body.to_string());
        run(&folder, &mut node).trim().to_owned()
    };
    let data = format!("0x{code}{:064x}", word(500));
    rpc("eth_sendTransactionSync", json!([{ "from": Anvil::ACCOUNT, "data": data }]));
    let pool = Anvil::ACCOUNT.parse::<alloy_primitives::Address>().unwrap();
    let pool = alloy_primitives::keccak256([&[0xd6, 0x94], &pool[..], &[0x80]].concat());
    let pool = alloy_primitives::Address::from_word(pool).to_string();
    assert!(read("README.md").contains(&pool));

    let printed = run(
        &folder,
        Command::new("node").arg("out/set-fee.js").arg(anvil.url()).args([&pool, "3000"]),
    );
    let fields = "sqrtPriceX96: 42n, tick: -5, protocolFee: 0, lpFee:";
    assert_eq!(printed, format!("before {{ {fields} 500 }}\nafter {{ {fields} 3000 }}\n"));
    assert_eq!(
        rpc("eth_getStorageAt", json!([pool, "0x0", "latest"])),
        format!("{:#066x}", word(3000))
    );
}

#[cfg(unix)]
#[test]
fn the_manual_s_code_runs() {
    let page = fs::read_to_string(root().join("docs/typescript-python.md")).unwrap();
    let blocks = |language: &str| -> String {
        let fence = format!("```{language}\n");
        page.split(&fence).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
    };
    let folder = Folder::new();
    folder.write("market.rs", fs::read(root().join("examples/layouts/market.rs")).unwrap());
    for source in ["slot0.ora", "market.rs"] {
        folder.run(&format!("gen {source} --to typescript --out generated")).ok();
        folder.run(&format!("gen {source} --to python --out generated")).ok();
    }
    assert!(blocks("ts").contains("assert.equal") && blocks("python").contains("assert "));
    folder.write("manual.ts", blocks("ts"));
    compile_with_viem(&folder);
    run(&folder, Command::new("node").arg("out/manual.js"));
    run(&folder, Command::new("python3").args(["-c", &blocks("python")]));
}
