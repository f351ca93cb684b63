//! Each language's type checker, linter and formatter, at their strictest usual settings.

use super::oracle::Language;
use crate::{Folder, Run};
use std::process::Command;
use test_support::tools;

/// Runs `command` in `folder`, and gives the output of its success.
#[track_caller]
pub fn run(folder: &Folder, command: &mut Command) -> String {
    let run = Run::of(command.current_dir(folder.path("")));
    assert!(run.status == 0, "{command:?}:\n{}\n{}", run.stdout, run.stderr);
    run.stdout
}

/// Checks every source file in `folder`. TypeScript is also compiled, into `out`.
pub fn check(language: Language, folder: &Folder) {
    let python = tools::root().join("target/tools/python");
    match language {
        Language::TypeScript => {
            compile(folder, serde_json::json!({}));
            let biome = ["ci", "--error-on-warnings", "--colors=off", "--max-diagnostics=8"];
            run(
                folder,
                Command::new(tools::npm(".bin/biome")).args(biome).args(sources(folder, "ts")),
            );
        }
        Language::Python => {
            for action in [&["check"][..], &["format", "--diff"]] {
                let mut ruff = Command::new(python.join("bin/ruff"));
                run(
                    folder,
                    ruff.args(action).args(["--isolated", "--no-cache", "--target-version=py310"]),
                );
            }
            let mypy = ["-m", "mypy", "--strict", "--python-version=3.10", "."];
            run(folder, Command::new("python3").args(mypy).env("PYTHONPATH", python));
        }
    }
}

/// Runs tsc on `folder`, with `more` options.
pub fn compile(folder: &Folder, more: serde_json::Value) {
    let mut options = serde_json::json!({
        "strict": true,
        "erasableSyntaxOnly": true,
        "exactOptionalPropertyTypes": true,
        "noUncheckedIndexedAccess": true,
        "noUnusedLocals": true,
        "noUnusedParameters": true,
        "module": "nodenext",
        "target": "es2020",
        "lib": ["es2020"],
        "types": [],
        "rootDir": ".",
        "outDir": "out",
    });
    options.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    folder.write("tsconfig.json", serde_json::json!({ "compilerOptions": options }).to_string());
    folder.write("package.json", r#"{ "type": "module" }"#);
    run(folder, &mut Command::new(tools::npm(".bin/tsc")));
}

fn sources(folder: &Folder, extension: &str) -> Vec<std::path::PathBuf> {
    let paths = std::fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|it| it == extension)).collect()
}
