//! Fragments of whole layouts: the protocols' vectors, every kind, constants, groups and forks.

use evm_bitfield_codegen::check::{Behaviour, CrossCheck, Machine};
use evm_bitfield_codegen::{Accessor, Fork, Goal, Op, Panic, RelocTarget, Target};
use evm_bitfield_core::{EnumLayout, FieldSpec, FieldType, Layout, U256, Variant};
use test_support::random::{self, Rng};
use test_support::vectors;

fn account() -> Layout {
    let fields = [
        FieldSpec::new("is_admin", FieldType::bool()),
        FieldSpec::new("is_frozen", FieldType::bool()),
        FieldSpec::new("tier", FieldType::uint(8)).width(3),
        FieldSpec::new("nonce", FieldType::uint(16)),
        FieldSpec::new("delta", FieldType::int(8)).width(4),
        FieldSpec::new("fees", FieldType::uint(8).array(2)),
    ];
    Layout::builder("Account", 256)
        .fields(fields)
        .group("level", ["tier", "nonce"])
        .build()
        .unwrap()
}

fn quick() -> CrossCheck {
    CrossCheck::default().with_random_cases(8)
}

#[test]
fn opcodes_match_the_protocols() {
    let mut machine = Machine::new(Fork::default());
    for protocol in vectors::protocols() {
        for &goal in Goal::ALL {
            let mut run = |field: &str, op, stack: &[U256]| {
                let accessor = Accessor::field(&protocol.layout, field, op).unwrap();
                machine.load(accessor.compile(Target::default().with_goal(goal)).unwrap().code());
                machine.run(stack)
            };
            for read in &protocol.reads {
                assert_eq!(
                    run(&read.field, Op::Get, &[read.word]),
                    Behaviour::Returned(read.value),
                    "{read:?}"
                );
            }
            for write in &protocol.writes {
                for op in [Op::Set, Op::SetTruncated, Op::SetUnchecked] {
                    let actual = run(&write.field, op, &[write.word, write.value]);
                    assert_eq!(actual, Behaviour::Returned(write.result), "{op} {write:?}");
                }
            }
        }
        CrossCheck::default().layout(&protocol.layout).unwrap();
    }
}

#[test]
fn random_layouts_agree_on_every_fork() {
    let rng = &mut Rng::with_seed(3);
    for &fork in Fork::ALL.iter().cycle().take(200) {
        let layout = random::layout(rng, "L");
        let report = quick().with_fork(fork).with_seed(rng.u64(..)).layout(&layout).unwrap();
        assert!(report.evm_runs > report.fragments);
        for accessor in Accessor::all(&layout) {
            let compile =
                |goal| accessor.compile(Target::default().with_fork(fork).with_goal(goal)).unwrap();
            let (cheap, short) = (compile(Goal::Gas), compile(Goal::Size));
            assert!(cheap.gas() <= short.gas() && short.size() <= cheap.size(), "{accessor}");
        }
    }
}

#[test]
fn any_mix_of_constants_and_values_agrees() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..200 {
        let layout = random::layout(rng, "L");
        let mut accessor = if rng.bool() {
            Accessor::pack(&layout)
        } else {
            Accessor::group(&layout, "some").unwrap()
        };
        for field in accessor.fields().to_vec() {
            if *field == field.scalar() && rng.bool() {
                accessor = accessor.with_constant(field.name(), random::value(rng, field)).unwrap();
            }
        }
        quick().accessor(&accessor).unwrap();
    }
}

#[test]
fn pack_takes_more_values_than_dup_reaches() {
    let rng = &mut Rng::with_seed(5);
    let side = EnumLayout::new("Side", 2, [Variant::new("A", 0), Variant::new("B", 2)]).unwrap();
    let types =
        [FieldType::uint(3), FieldType::int(4), FieldType::enumeration(side), FieldType::bytes(1)];
    let mixed =
        (0..40).map(|id| FieldSpec::new(&format!("f{id}"), rng.choice(&types).unwrap().clone()));
    let mixed = Layout::builder("Mixed", 256).fields(mixed).build().unwrap();
    let flags = Layout::builder("Flags", 256)
        .field(FieldSpec::new("all", FieldType::bool().array(256)))
        .build()
        .unwrap();
    for layout in [mixed, flags] {
        quick().accessor(&Accessor::pack(&layout)).unwrap();
    }
}

#[test]
fn enums_are_checked_by_membership() {
    let shapes: [Vec<i128>; 6] = [
        vec![7],
        (3..9).collect(),
        vec![1, 255],
        vec![1, 256],
        (0..300).chain([1000, 1002, 1255, 1256]).collect(),
        vec![0, u64::MAX as i128 - 1, u64::MAX.into()],
    ];
    let mut machine = Machine::new(Fork::default());
    for values in shapes {
        let variants = values.iter().map(|&value| Variant::new(&format!("V{value}"), value));
        let ty = FieldType::enumeration(EnumLayout::new("E", 64, variants).unwrap());
        let layout = Layout::builder("L", 64).field(FieldSpec::new("e", ty)).build().unwrap();
        quick().layout(&layout).unwrap();
        machine.load(
            Accessor::field(&layout, "e", Op::Get)
                .unwrap()
                .compile(Target::default())
                .unwrap()
                .code(),
        );
        for stored in 0..1300 {
            let word = U256::from(stored);
            let expected =
                if values.contains(&stored) { Ok(word) } else { Err(Panic::InvalidVariant) };
            assert_eq!(machine.run(&[word]), expected.into(), "{stored} of {values:?}");
        }
    }
}

#[test]
fn constants_fold() {
    let layout = account();
    let set = |field, value: u8| {
        let accessor =
            Accessor::field(&layout, field, Op::Set)?.with_constant(field, U256::from(value))?;
        accessor.compile(Target::default())
    };
    assert_eq!(set("is_frozen", 1).unwrap().asm(), "PUSH1 0x02 OR");
    assert_eq!(set("is_frozen", 0).unwrap().gas(), 6);
    assert_eq!(set("tier", 5).unwrap().gas(), 12);
    assert_eq!(
        set("tier", 8).unwrap_err().to_string(),
        "field `tier` cannot hold the constant 0x8: the value is out of range"
    );

    let delay = vectors::protocol("Delay").layout;
    let bind = |pack: Accessor<'_>, name| {
        pack.with_constant(name, U256::ONE).unwrap().compile(Target::default())
    };
    let pack = Accessor::pack(&delay).with_constant("effect", U256::ONE).unwrap();
    let word =
        bind(pack.with_constant("value_before", U256::ZERO).unwrap(), "value_after").unwrap();
    assert_eq!((word.asm().as_str(), word.stack_inputs()), ("PUSH9 0x010000000000000001", 0));
}

#[test]
fn an_update_has_one_clear_and_one_branch() {
    let layout = account();
    let update = Accessor::group(&layout, "level").unwrap();
    assert_eq!(update.input_names(), ["word", "tier", "nonce"]);
    let fragment = update.compile(Target::default()).unwrap();
    let count = |opcode| fragment.asm().split(' ').filter(|word| *word == opcode).count();
    assert_eq!((count("AND"), count("JUMPI"), fragment.gas()), (1, 1, 62));
    assert_eq!(
        Accessor::update(&layout, &["fees", "tier"]).unwrap().input_names(),
        ["word", "fees[0]", "fees[1]", "tier"]
    );
}

#[test]
fn a_fragment_reports_what_a_compiler_needs() {
    let layout = account();
    let set = Accessor::field(&layout, "tier", Op::Set).unwrap();
    let own = set.compile(Target::default()).unwrap();
    assert_eq!((own.layout(), own.field(), own.op()), ("Account", Some("tier"), Op::Set));
    assert_eq!((own.stack_inputs(), own.stack_outputs(), own.max_stack()), (2, 1, 4));
    let [reloc] = own.relocs() else { panic!("one jump") };
    assert_eq!((reloc.offset, reloc.target), (5, RelocTarget::Local(25)));
    assert_eq!(own.code_at(0x1200).unwrap()[5..7], [0x12, 25]);
    assert_eq!(
        own.code_at(65_520).unwrap_err().to_string(),
        "the code would reach byte 65545, but a jump reaches only 65535"
    );

    let shared = set.compile(Target::default().with_shared_reverts(true)).unwrap();
    assert_eq!((shared.gas(), shared.size()), (own.gas() - 1, own.size() - 18));
    assert!(shared.asm().contains("PUSH2 @Panic(0x11) JUMPI"));
    assert!(shared.code_at(0).unwrap_err().to_string().contains("shared block for Panic(0x11)"));

    let mut code = shared.link(0, |_| Some(shared.size())).unwrap();
    code.extend(Panic::OutOfRange.block(Fork::default()));
    let mut machine = Machine::new(Fork::default());
    machine.load(&code);
    let data = revm::primitives::hex::decode(format!("4e487b71{:064x}", 0x11)).unwrap();
    assert_eq!(machine.run(&[U256::ZERO, U256::from(8)]), Behaviour::Reverted(data));
}

#[test]
fn a_bad_request_says_what_exists() {
    let layout = account();
    let fees = Accessor::field(&layout, "fees", Op::SetAt).unwrap();
    for (error, message) in [
        (
            Accessor::field(&layout, "tyre", Op::Get).err(),
            "no field `tyre`; use one of is_admin, is_frozen, tier",
        ),
        (
            Accessor::field(&layout, "tier", Op::Test).err(),
            "`tier` has no `test`; use one of get, set,",
        ),
        (Accessor::group(&layout, "tier").err(), "no group `tier`; use one of level"),
        (Accessor::update(&layout, &["tier", "tier"]).err(), "`tier` is written twice"),
        (fees.with_constant("fees", U256::ZERO).err(), "`set_at` takes no single value for `fees`"),
        ("byzantium".parse::<Fork>().err(), "no fork `byzantium`; use one of petersburg,"),
        ("speed".parse::<Goal>().err(), "use one of gas, size"),
    ] {
        let error = error.expect(message).to_string();
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(
        ("Merge".parse(), "constantinople".parse()),
        (Ok(Fork::Paris), Ok(Fork::Petersburg))
    );
    assert!(Op::ALL.iter().all(|op| op.to_string().parse() == Ok(*op)));
    assert!(Fork::ALL.iter().all(|fork| fork.to_string().parse() == Ok(*fork)));
}
