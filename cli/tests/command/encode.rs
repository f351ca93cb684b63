//! `encode`.

use crate::{Folder, line};
use serde_json::json;

#[test]
fn scalars_are_given_by_path_and_compounds_as_json() {
    let folder = Folder::new();
    let order = |values: &str| folder.run(&format!("encode order.rs --name Order {values}")).ok();
    assert_eq!(order(""), line(0));
    assert_eq!(
        order("side=Ask flags.live=true flags.step=-1 fees[1]=2 size=1e3"),
        line(0x3e_8020_0f01)
    );
    assert_eq!(order(r#"side=3 flags={"live":true,"step":-1} fees=[1,2,3]"#), line(0x321_0f03));
    assert_eq!(order("--from 0xffff flags=0x05"), line(0x05ff));
    assert_eq!(order("--from 0xffff _unused=0x4"), line(0x0f07));
    assert_eq!(folder.run("encode slot0.ora --json").json(0), json!({ "word": line(0).trim() }));
}

#[test]
fn a_packed_struct_has_a_line_for_each_word() {
    let folder = Folder::new();
    let run = folder.run("encode order.rs --name Vault --from 5 --from 6 open=true debts[0]=8 _unused[0]=0x20000000000000000000000000000000000000000");
    assert_eq!(run.ok(), format!("0x{:024x}{:040x}\n{}", 2, 5, line(8)));
    folder
        .run("encode order.rs --name Vault --from 5")
        .fails(2, "`Vault` has 2 words, but --from gives 1");
}

#[test]
fn a_value_that_might_be_wrong_is_refused() {
    let folder = Folder::new();
    for (values, cause) in [
        ("szie=1", "`Order` has no field `szie`; did you mean `size`?"),
        ("flags.Live=true", "did you mean `flags.live`?"),
        ("nothing=1", "there are `side`, `flags.live`"),
        ("size", "`size` has no `=`"),
        ("size=65536", "`65536` is out of range for `size`, which holds 0 to 65535"),
        ("flags.step=-5", "holds -4 to 3"),
        ("size=1 size=1", "`size` is given twice"),
        ("fees[0]=1 fees=[1,2,3]", "`fees` is given twice"),
        ("_unused=0x4 _unused=0x4", "`_unused` is given twice"),
        ("fees=5", "`fees` has 3 elements"),
        ("fees=[1,2]", "has 2 elements, but needs 3"),
        ("fees=[1,2,3]x", "trailing characters"),
        ("side=Buy", "which has Bid, Ask"),
        ("_unused=0x1", "has bits of a field"),
        ("--from zz", "`zz` is not a number"),
    ] {
        folder.run(&format!("encode order.rs --name Order {values}")).fails(2, cause);
    }
}

#[test]
fn a_bad_line_of_json_is_numbered() {
    let run = Folder::new().pipe(
        "encode order.rs --name Flags --stdin",
        "{\"live\":true}\n{\"live\":true,\"step\":1}\n",
    );
    assert_eq!((run.status, run.stdout), (1, line(3)));
    assert_eq!(run.stderr, "error: line 1: `step` is missing, at column 13\n");
}
