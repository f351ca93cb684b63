//! Every `console` block of the manual prints what it shows.
//!
//! A page's commands run in order, in bash, in a folder of its own that sees the repository's
//! `docs`, `examples`, `tests` and npm packages. A line `...` stands for any lines.

use crate::BINARY;
use std::path::Path;
use std::process::Command;
use std::{env, fs};
use test_support::tools;

/// Each `$ command` of the page's `console` blocks, with the lines under it.
pub fn transcripts(page: &str) -> Vec<(&str, Vec<&str>)> {
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let mut transcripts: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in blocks.flat_map(str::lines) {
        match line.strip_prefix("$ ") {
            Some(command) => transcripts.push((command, Vec::new())),
            None => transcripts.last_mut().expect("a block starts with a command").1.push(line),
        }
    }
    transcripts
}

pub fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [line, rest @ ..] => {
            printed.first().is_some_and(|first| first.trim_end() == *line)
                && matches(rest, &printed[1..])
        }
    }
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let root = tools::root();
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|page| page.unwrap().path());
    let tools = [Path::new(BINARY), &tools::z3(), &root.join("scripts/solc")];
    let tools = tools.map(|tool| tool.parent().unwrap().to_owned());
    let path =
        env::join_paths(tools.into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())))
            .unwrap();
    let mut count = 0;
    for page in
        pages.chain([root.join("README.md")]).filter(|page| page.extension().unwrap() == "md")
    {
        let folder = tempfile::tempdir().unwrap();
        for shared in ["docs", "examples", "tests", "evm-storage"] {
            std::os::unix::fs::symlink(root.join(shared), folder.path().join(shared)).unwrap();
        }
        std::os::unix::fs::symlink(tools::npm(""), folder.path().join("node_modules")).unwrap();
        for (command, shown) in transcripts(&fs::read_to_string(&page).unwrap()) {
            let mut bash = Command::new("bash");
            bash.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(folder.path());
            let printed = String::from_utf8(
                bash.env("PATH", &path).env("NO_COLOR", "1").output().unwrap().stdout,
            )
            .unwrap();
            let lines: Vec<_> = printed.lines().collect();
            assert!(
                matches(&shown, &lines),
                "in {}, `{command}` printed:\n{printed}",
                page.display()
            );
            count += 1;
        }
    }
    assert!(count >= 12, "only {count} commands were found");
}
