//! Imports are found where forge and npm put them, and an error shows in the file that has it.

use evm_bitfield_syntax::solidity::{FileId, Imports, Project, Scope};
use evm_bitfield_syntax::{Diagnostics, Failure, SourceFile};
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const USER: &str = "/// @custom:bitfield W\nstruct F {\n/// @custom:bits WIDTH\nuint256 a; }";

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn width(path: &Path, imports: &Imports) -> Result<u32, Diagnostics> {
    let declarations = Project::open(path, imports)?.source_file()?.declarations()?;
    Ok(declarations[0].words()[0].fields()[0].width())
}

#[test]
fn each_way_to_find_an_import_gives_its_own_file() {
    let places = [
        "src/Near.sol",
        "shared/Up.sol",
        "vendor/listed/A.sol",
        "vendor/listed-deep/A.sol",
        "vendor/configured/A.sol",
        "lib/plain/src/A.sol",
        "lib/flat/A.sol",
        "deps/other/contracts/A.sol",
        "node_modules/@scope/pkg/A.sol",
        "src/deep/Rooted.sol",
        "elsewhere/A.sol",
        "vendor/scoped/A.sol",
        "lib/outer/lib/inner/code/A.sol",
        "lib/outer/lib/inner/code/Lent.sol",
        "lib/outer/lib/nested/src/A.sol",
    ];
    let texts: Vec<_> =
        (1..=places.len()).map(|it| format!("uint constant WIDTH = {it};")).collect();
    let mut files: Vec<_> = places.into_iter().zip(texts.iter().map(String::as_str)).collect();
    files.extend([
        ("remappings.txt", "listed/=vendor/listed\r\n\r\nlisted/deep/=vendor/listed-deep/\nsrc/:ctx/=vendor/scoped/\ntest/:ctx/=gone/"),
        ("foundry.toml", "[profile.default]\nlibs = ['deps']\nremappings = ['@conf/=vendor/configured/', 'listed/=gone/']"),
        ("lib/outer/src/A.sol", "import 'in/A.sol';"),
        ("lib/outer/remappings.txt", "in/=lib/inner/code/"),
    ]);
    let folder = folder(&files);
    let imports = Imports::default()
        .with_remapping(&format!("given/={}/elsewhere/", folder.path().display()));
    let written = [
        "./Near.sol",
        "../shared/Up.sol",
        "listed/A.sol",
        "listed/deep/A.sol",
        "@conf/A.sol",
        "plain/A.sol",
        "flat/A.sol",
        "other/A.sol",
        "@scope/pkg/A.sol",
        "src/deep/Rooted.sol",
        "given/A.sol",
        "ctx/A.sol",
        "outer/A.sol",
        "in/Lent.sol",
        "nested/A.sol",
    ];
    for (expected, import) in (1..).zip(written) {
        let path = folder.path().join("src/Main.sol");
        fs::write(&path, format!("import {{WIDTH}} from '{import}';\n{USER}")).unwrap();
        assert_eq!(width(&path, &imports).unwrap(), expected, "{import}");
    }
}

#[test]
fn every_form_of_import_works_in_a_cycle() {
    let folder = folder(&[
        ("A.sol", &format!("import * as M from './B.sol'; import {{L as Alias}} from './B.sol'; import './B.sol';
            uint constant OWN = 1; uint constant WIDTH = M.L.X + Alias.X + Y;\n{USER}")),
        ("B.sol", "import './A.sol'; import './B.sol'; import './C.sol'; library L { uint constant X = OWN + 1; }"),
        ("C.sol", "import './A.sol'; uint constant Y = 10;"),
    ]);
    assert_eq!(width(&folder.path().join("A.sol"), &Imports::default()).unwrap(), 14);
    assert_eq!(
        Project::open(folder.path().join("A.sol"), &Imports::default()).unwrap().files().count(),
        3
    );
}

#[test]
fn an_item_is_spelled_as_the_file_sees_it() {
    let library = "library L { error E(); } error Free(); error Hidden();";
    for (import, expected) in [
        ("import './B.sol';", [Some("L.E"), Some("Free")]),
        ("import {L as K, Free as F} from './B.sol';", [Some("K.E"), Some("F")]),
        ("import './B.sol' as M;", [Some("M.L.E"), Some("M.Free")]),
        ("import {Hidden} from './B.sol';", [None, None]),
    ] {
        let imports = Imports::default().with_text("A.sol", import).with_text("B.sol", library);
        let project = Project::open("A.sol", &imports).unwrap();
        let spelled = ["E", "Free"].map(|name| {
            let (id, _) = project.items().find(|(_, item)| item.name == name).unwrap();
            project.spell(Scope { file: FileId::ROOT, container: None }, id)
        });
        assert_eq!(spelled.each_ref().map(Option::as_deref), expected);
    }
}

#[test]
fn an_error_shows_in_the_file_that_has_it() {
    for (imported, line, expected) in [
        ("\r\n\r\nuint8 constant WIDTH = 300;", 3, "does not fit"),
        ("\n\n\nuint constant WIDTH = ;", 4, "expected"),
        (
            "uint constant WIDTH = 1;\n/// @custom:bitfield V is uint8\nstruct G {\nuint16 wide; }",
            4,
            "`wide`",
        ),
    ] {
        let folder = folder(&[
            ("A.sol", &format!("import {{WIDTH}} from './B.sol';\n{USER}")),
            ("B.sol", imported),
        ]);
        let errors =
            SourceFile::open(folder.path().join("A.sol")).unwrap().declarations().unwrap_err();
        assert!(errors.len() == 1 && errors[0].message.contains(expected), "{errors}");
        assert!(
            errors[0].file.ends_with("B.sol") && errors[0].location.unwrap().line == line,
            "{errors}"
        );
        let shown = format!("{line} | {}", imported.lines().nth(line - 1).unwrap());
        assert!(errors.to_string().contains(&shown), "{errors}");
    }
}

#[test]
fn a_missing_import_says_where_it_was_looked_for() {
    let folder = folder(&[
        ("remappings.txt", "solmate/=lib/solmate/src/"),
        ("node_modules/solmate/A.sol", ""),
        ("Dir.sol/a", ""),
    ]);
    let path = folder.path().join("A.sol");
    for (import, expected) in [
        ("./Gone.sol", "there is no file"),
        ("./Dir.sol", "there is no file"),
        ("solmate/A.sol", "lib/solmate/src/A.sol`; install the package"),
        ("@oz/contracts/B.sol", "--remap @oz/=PATH"),
    ] {
        fs::write(&path, format!("import '{import}'; uint constant WIDTH = 3;\n{USER}")).unwrap();
        let file = SourceFile::open(&path).unwrap();
        let errors = file.declarations().unwrap_err();
        assert!(
            errors.failure() == Failure::Unreadable && errors.to_string().contains(expected),
            "{errors}"
        );
        assert!(file.select("W").is_ok(), "a declaration that does not need it is still there");
    }
    let errors = width(&path, &Imports::default().with_remapping("lib")).unwrap_err();
    assert!(errors[0].message.contains("`lib` in --remap is no remapping"), "{errors}");
    fs::write(folder.path().join("foundry.toml"), "[profile.default]\nlibs = 'lib'").unwrap();
    assert!(
        width(&path, &Imports::default()).unwrap_err()[0]
            .message
            .contains("must be a list of strings")
    );
    fs::write(folder.path().join("foundry.toml"), "[profile.default]\nlibs = [").unwrap();
    assert_eq!(width(&path, &Imports::default()).unwrap_err()[0].location.unwrap().line, 2);
}

#[test]
fn a_file_without_a_declaration_stands_for_those_that_it_imports() {
    let declared = "uint constant WIDTH = 5;\n".to_string() + USER;
    let own = "import './B.sol';\n/// @custom:bitfield Own\nstruct G { bool a; }";
    let folder = folder(&[("A.sol", "import './B.sol';"), ("B.sol", &declared), ("C.SOL", own)]);
    for (file, expected) in [("A.sol", "W"), ("C.SOL", "Own")] {
        let declarations =
            SourceFile::open(folder.path().join(file)).unwrap().declarations().unwrap();
        assert_eq!(declarations.iter().map(|it| it.name()).collect::<Vec<_>>(), [expected]);
    }
}

fn sources(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in folder.read_dir().unwrap().flatten() {
        if entry.file_type().unwrap().is_dir() {
            sources(&entry.path(), found);
        } else if entry.path().extension().is_some_and(|extension| extension == "sol") {
            found.push(entry.path());
        }
    }
}

#[test]
fn every_file_of_the_pinned_packages_is_read() {
    let mut paths = Vec::new();
    sources(&test_support::tools::npm(""), &mut paths);
    paths.sort();
    assert!(paths.len() > 1000, "only {} files", paths.len());
    // A file that was read as an import is not read again, which keeps the test quick.
    let (mut seen, mut refused) = (std::collections::HashSet::new(), Vec::new());
    for path in paths.iter().rev() {
        if seen.contains(path) {
            continue;
        }
        match Project::open(path, &Imports::default()) {
            Ok(project) => {
                seen.extend(project.files().map(|(_, file)| file.path.clone()));
                assert!(project.layouts().unwrap().is_empty());
                let errors = project.check().err();
                let errors = errors.iter().flat_map(|errors| errors.iter());
                refused.extend(
                    errors
                        .filter(|it| !it.message.starts_with("cannot find"))
                        .map(|it| it.file.clone()),
                );
            }
            Err(errors) => refused.push(errors[0].file.clone()),
        }
    }
    // Its assembly has `chainid` without brackets, which solc has refused since 0.6.
    refused.retain(|file| !file.ends_with("v2-core/contracts/UniswapV2ERC20.sol"));
    assert_eq!(refused, [""; 0]);
}
