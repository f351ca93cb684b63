//! The commands of `examples/foundry/README.md` print what it shows, in a copy of that project.

use crate::BINARY;
use crate::manual::{matches, transcripts};
use std::path::Path;
use std::process::Command;
use std::{env, fs};
use test_support::tools;

#[test]
fn the_foundry_example_goes_as_its_readme_says() {
    let (example, scratch) = (tools::root().join("examples/foundry"), tempfile::tempdir().unwrap());
    // Its `foundry.toml` puts forge's output two folders up.
    let copy = scratch.path().join("examples/foundry");
    fs::create_dir(copy.parent().unwrap()).unwrap();
    assert!(Command::new("cp").arg("-R").args([&example, &copy]).status().unwrap().success());
    let solc = tools::root().join("scripts/solc");
    let programs = [Path::new(BINARY), &tools::z3(), &tools::forge(), &solc];
    let folders = programs.map(|program| program.parent().unwrap().to_owned());
    let inherited = env::var_os("PATH").unwrap();
    let path = env::join_paths(folders.into_iter().chain(env::split_paths(&inherited))).unwrap();

    let readme = fs::read_to_string(example.join("README.md")).unwrap();
    let transcripts = transcripts(&readme);
    assert!(transcripts.last().unwrap().0.ends_with("--check"));
    for (command, shown) in transcripts {
        let output = Command::new("bash")
            .args(["-c", &format!("exec 2>&1; {command}")])
            .current_dir(&copy)
            .envs([("PATH", &*path), ("FOUNDRY_SOLC", solc.as_os_str())])
            .envs([("NO_COLOR", "1"), ("FOUNDRY_OFFLINE", "true")])
            .output()
            .unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        let is_as_shown = matches(&shown, &printed.lines().collect::<Vec<_>>());
        assert!(output.status.success() && is_as_shown, "`{command}` printed:\n{printed}");
    }
}
