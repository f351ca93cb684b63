//! What a good command does: help, completions, colour, pipes and progress.

use crate::{BINARY, Folder, Run};
use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn every_command_has_help_with_an_example_and_is_completed() {
    let folder = Folder::new();
    let help = folder.run("--help").ok();
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = listed.filter(|name| *name != "help").collect();
    assert!(commands.len() >= 10);
    let scripts = ["bash", "zsh", "fish", "powershell"]
        .map(|shell| folder.run(&format!("completions {shell}")).ok());
    for name in commands {
        let help = folder.run(&format!("{name} --help")).ok();
        assert!(
            help.split_once("Example").unwrap().1.contains(&format!("evm-bitfield {name} ")),
            "{help}"
        );
        assert!(scripts.iter().all(|script| script.contains(name)));
    }
}

#[test]
fn bad_usage_exits_2() {
    let folder = Folder::new();
    for line in [
        "",
        "frobnicate",
        "show",
        "gen slot0.ora",
        "gen slot0.ora --to asm --check",
        "gen slot0.ora --to asm --fork byzantium",
    ] {
        assert_eq!(folder.run(line).status, 2, "{line}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_status() {
    let folder = Folder::new();
    folder.write("other.ora", "bitfield Slot0 { a: u8 }");
    for (line, status) in [
        ("show slot0.ora", 0),
        ("completions zsh", 0),
        ("diff slot0.ora other.ora", 1),
        ("decode slot0.ora", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(line.split(' '));
        let mut child =
            command.stdin(Stdio::piped()).stdout(writer).stderr(Stdio::piped()).spawn().unwrap();
        // The input stays open, so `decode` can end only because nobody reads it.
        let mut input = child.stdin.take().unwrap();
        let _ = input.write_all(b"0x1234\n");
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(status), &b""[..]), "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Run::of(folder.command(["gen", "slot0.ora", "--to", "json"]).stdout(full))
        .fails(2, "cannot write the output");
}

#[cfg(unix)]
#[test]
fn colour_and_progress_are_for_terminals() {
    let folder = Folder::new();
    let on_terminal = |no_color| {
        let mut python = Command::new("python3");
        python
            .args(["-c", "import pty, sys; pty.spawn(sys.argv[1:])", BINARY, "check"])
            .arg(folder.path("slot0.ora"));
        Run::of(python.env("TERM", "xterm").env("NO_COLOR", no_color).env_remove("CLICOLOR")).ok()
    };
    assert!(
        on_terminal("").contains("\x1b[32m") && on_terminal("").contains("[0/1] checking Slot0")
    );
    assert!(!on_terminal("1").contains("\x1b[32m") && on_terminal("1").contains("ok Slot0"));
    assert!(!folder.run("check slot0.ora").ok().contains('\x1b'));
    assert!(!folder.run("check missing.ora").stderr.contains('\x1b'));
}
