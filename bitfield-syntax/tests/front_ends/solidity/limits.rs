//! What is past a limit is refused, and no text causes a panic.

use super::{project, read};
use evm_bitfield_syntax::Failure;
use evm_bitfield_syntax::solidity::{Imports, Project, Tag};

#[test]
fn deep_code_is_refused_without_a_stack_overflow() {
    let body = |code: String| format!("function f() {{ {code}; }}");
    let count = 20_000;
    for (text, expected) in [
        (body("(".repeat(count)), "nests more than 128 deep"),
        (body("{".repeat(count)), "nests more than 128 deep"),
        (body(format!("assembly {{ x := {}", "add(".repeat(count))), "nests more than 128 deep"),
        ("mapping(uint => ".repeat(count), "nests more than 128 deep"),
        (body("!".repeat(count) + "a"), "more than 1024 operators"),
        (body("delete ".repeat(count) + "a"), "more than 1024 operators"),
        (body("2 ** ".repeat(count) + "2"), "more than 1024 operators"),
        (body("a ? b : ".repeat(count) + "c"), "recursion limit"),
        (body("if (a) ".repeat(count) + "b"), "recursion limit"),
        (body("x = ".repeat(count) + "b"), "recursion limit"),
        (" ".repeat((16 << 20) + 1), "larger than the limit of 16 MiB"),
    ] {
        let errors = project(&text).unwrap_err();
        assert!(
            errors.failure() == Failure::Unreadable && errors[0].message.contains(expected),
            "{errors}"
        );
    }
    project(&body(format!("x = {}", "-(".repeat(60) + &"~".repeat(900) + "a" + &")".repeat(60))))
        .unwrap();
}

#[test]
fn long_chains_matter_only_where_a_declaration_uses_them() {
    let user = "\n/// @custom:bitfield W\nstruct F {\n/// @custom:bits C0\nuint8 a; }";
    let sum = format!("uint constant C0 = 1{};", " + 0".repeat(20_000));
    let chain: String =
        (0..5_000).map(|at| format!("uint constant C{at} = C{};", at + 1)).collect();
    for (text, expected) in
        [(sum, "without solc"), (chain + "uint constant C5000 = 1;", "chain of definitions")]
    {
        assert!(read(&format!("{text}{}", user.replace("C0", "1"))).is_ok());
        let errors = read(&format!("{text}{user}")).unwrap_err();
        assert!(errors[0].message.contains(expected), "{}", errors[0].message);
    }
    let arrays = format!("/// @custom:bitfield W\nstruct F {{ bool{} a; }}", "[1]".repeat(20_000));
    assert!(read(&arrays).is_err());
}

#[test]
fn imports_are_limited_in_number_and_size() {
    let import = |at: usize| format!("import './{at}.sol';");
    let chain = (0..4097)
        .fold(Imports::default(), |all, at| all.with_text(format!("{at}.sol"), import(at + 1)));
    let errors = Project::open("0.sol", &chain).unwrap_err();
    assert!(
        errors[0].message.contains("more than 4096 files") && errors[0].file == "4095.sol",
        "{errors}"
    );
    let large =
        Imports::default().with_text("0.sol", import(1)).with_text("1.sol", " ".repeat(16 << 20));
    assert!(Project::open("0.sol", &large).unwrap_err()[0].message.contains("more than 16 MiB"));
}

#[test]
fn random_tags_give_a_result_or_an_error_that_renders() {
    let starts =
        ["get", "set", "pack", "W", "W is", "W,", "bits", "at", "range", "scale", "float", "ops"];
    let words = [
        "a",
        "b",
        "N",
        "Side.Ask",
        "raw",
        "else",
        "truncate",
        "unchecked",
        "add",
        "group",
        "ops",
        "order",
        "round",
        "exponent",
        "down",
        "uint8",
        "type(int8).min",
        "true",
        "0",
        "1",
        "256",
        "1e77",
        "0x",
        ".5",
        "'msb'",
        "\"",
        "'",
        "\\",
        ".",
        "..",
        "..=",
        ",",
        "=",
        "!",
        "-",
        "**",
        "<<",
        "(",
        ")",
        "[",
        "]",
        "@",
        "é",
        "\u{202e}",
        "\u{a0}",
        "\n",
        "\r",
        "\n * ",
        "//",
        "/*",
    ];
    let (mut rng, mut parsed) = (fastrand::Rng::with_seed(16), 0);
    for round in test_support::random::seeds(20_000) {
        let mut text = starts[rng.usize(..starts.len())].to_string() + " ";
        for _ in 0..rng.usize(..7) {
            text.extend([words[rng.usize(..words.len())], if rng.bool() { " " } else { "" }]);
        }
        match Tag::parse(&text) {
            Ok(_) => parsed += 1,
            Err(mistake) => assert!(text.get(mistake.span).is_some(), "{text:?}"),
        }
        if round % 40 == 0 {
            let source = format!(
                "uint8 constant N = 4; enum Side {{ Bid, Ask }}
                /** @custom:bitfield {text} */ struct A {{ int8 a; uint8 b; }}
                /** @custom:bitfield B */ struct B {{ /** @custom:{text} */ uint256 a; }}"
            );
            assert!(
                read(&source).is_ok_and(|it| it.len() == 2)
                    || read(&source).unwrap_err().to_string().contains("Test.sol")
            );
        }
    }
    assert!(parsed > 300, "only {parsed} tags parsed");
}
