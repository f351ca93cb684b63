//! Puts scripts to a solver in SMT-LIB 2, and believes nothing but a clean answer.

use super::process::{Process, Silence};
use super::script::Script;
use crate::prove::{Doubt, Error};
use crate::tools;
use evm_bitfield_core::U256;
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Far more than the values of a full stack take, in binary.
const MAX_MODEL: usize = 1 << 20;

/// What a solver said of a script.
#[derive(Clone, Debug)]
pub(super) enum Reply {
    Unsatisfiable,
    /// The value of each of the script's unknowns.
    Model(Vec<U256>),
    Unsure(Doubt),
    TimedOut,
}

/// Why an exchange broke off. The process is out of step after any of these.
enum Failure {
    Silent(Silence),
    Said(String),
}

/// One process for each logic, started again after a time-out or an error.
#[derive(Debug)]
pub(super) struct Session {
    program: PathBuf,
    processes: HashMap<&'static str, Process>,
}

impl Session {
    /// Starts `program`, or else the first of z3 and cvc5 that is installed.
    pub(super) fn start(program: Option<&Path>) -> Result<Self, Error> {
        let start = |program: &Path| {
            let processes = [("QF_BV", spawn(program, "QF_BV")?)].into();
            io::Result::Ok(Self { program: program.into(), processes })
        };
        match program {
            Some(program) => start(program).map_err(|cause| missing(program, &cause)),
            None => {
                let found = ["z3", "cvc5"].into_iter().find_map(tools::find);
                let tried = "`z3` or `cvc5`".into();
                let program = found.ok_or(Error::NoSolver { tried, cause: "not found".into() })?;
                start(&program).map_err(|cause| missing(&program, &cause))
            }
        }
    }

    pub(super) fn check(&mut self, script: &Script, timeout: Duration) -> Result<Reply, Error> {
        let process = match self.processes.remove(script.logic) {
            Some(process) => process,
            None => spawn(&self.program, script.logic)
                .map_err(|cause| missing(&self.program, &cause))?,
        };
        let exchange = Exchange { process: &process, start: Instant::now(), timeout };
        // After a `push`, z3 skips its preprocessing and takes ten times as long to match two adders.
        let check = match is_called(&self.program, "z3") && script.logic == "QF_BV" {
            true => "(check-sat-using qfbv)",
            false => "(check-sat)",
        };
        let cause = match exchange.run(script, check) {
            Ok(reply) => {
                self.processes.insert(script.logic, process);
                return Ok(reply);
            }
            Err(Failure::Silent(Silence::TimedOut)) => return Ok(Reply::TimedOut),
            Err(Failure::Silent(Silence::Ended(errors))) if errors.is_empty() => {
                "it ended without an answer".into()
            }
            Err(Failure::Silent(Silence::Ended(errors))) => {
                format!("it ended with `{}`", excerpt(&errors))
            }
            Err(Failure::Said(text)) => format!("it said `{}`", excerpt(&text)),
        };
        Err(Error::Solver { solver: self.program.display().to_string(), cause })
    }
}

/// A solver that we do not know gets no arguments, and must read its standard input.
fn spawn(program: &Path, logic: &str) -> io::Result<Process> {
    let args: &[_] = if is_called(program, "cvc5") {
        &["--lang=smt2", "--incremental"]
    } else if is_called(program, "z3") {
        &["-smt2", "-in"]
    } else {
        &[]
    };
    let process = Process::start(program, args)?;
    process.send(format!("(set-option :produce-models true)\n(set-logic {logic})\n"));
    Ok(process)
}

fn is_called(program: &Path, name: &str) -> bool {
    program.file_name().unwrap_or_default().to_string_lossy().to_lowercase().contains(name)
}

fn missing(program: &Path, cause: &io::Error) -> Error {
    Error::NoSolver { tried: format!("`{}`", program.display()), cause: describe(cause) }
}

fn describe(cause: &io::Error) -> String {
    if cause.kind() == io::ErrorKind::NotFound { "not found".into() } else { cause.to_string() }
}

fn excerpt(text: &str) -> String {
    let shown = text.chars().take(300);
    shown.map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// The commands and answers of one script.
struct Exchange<'a> {
    process: &'a Process,
    start: Instant,
    timeout: Duration,
}

impl Exchange<'_> {
    fn run(&self, script: &Script, check: &str) -> Result<Reply, Failure> {
        let reply = match self.is_satisfiable(&format!("(push 1)\n{}{check}\n", script.text))? {
            Some(true) => Reply::Model(self.inputs(script.unknowns.len())?),
            None => Reply::Unsure(Doubt::GaveUp),
            // The control: without the script there must be a model. This fails for a solver that
            // always says `unsat`, and for an error that is printed late.
            Some(false) => {
                return Ok(match self.is_satisfiable("(pop 1)\n(check-sat)\n")? {
                    Some(true) => Reply::Unsatisfiable,
                    Some(false) => Reply::Unsure(Doubt::Vacuous),
                    None => Reply::Unsure(Doubt::GaveUp),
                });
            }
        };
        self.process.send("(pop 1)\n".into());
        Ok(reply)
    }

    fn line(&self) -> Result<String, Failure> {
        loop {
            let patience = self.timeout.saturating_sub(self.start.elapsed());
            let line = self.process.line(patience).map_err(Failure::Silent)?;
            if !line.is_empty() {
                return Ok(line);
            }
        }
    }

    /// The answer to `commands`. A solver carries on after an error, but prints it first.
    fn is_satisfiable(&self, commands: &str) -> Result<Option<bool>, Failure> {
        self.process.send(commands.into());
        match self.line()?.as_str() {
            "sat" => Ok(Some(true)),
            "unsat" => Ok(Some(false)),
            "unknown" => Ok(None),
            other => Err(Failure::Said(other.into())),
        }
    }

    fn inputs(&self, count: usize) -> Result<Vec<U256>, Failure> {
        let names: Vec<_> = (0..count).map(|position| format!("in{position}")).collect();
        self.process.send(format!("(get-value ({}))\n", names.join(" ")));
        let (mut model, mut depth) = (String::new(), 0);
        while model.is_empty() || (depth > 0 && model.len() < MAX_MODEL) {
            let line = self.line()?;
            depth += line.matches('(').count() as isize - line.matches(')').count() as isize;
            model.extend([&line, " "]);
        }
        parse_model(&model, &names).ok_or(Failure::Said(model))
    }
}

/// Reads `((in0 #x…) (in1 #b…) (in2 (_ bv7 256)) (in3 7))`.
fn parse_model(model: &str, names: &[String]) -> Option<Vec<U256>> {
    let mut tokens = model.split(['(', ')', ' ', '\t']).filter(|token| !token.is_empty());
    let value = |name: &String| {
        tokens.next().filter(|token| token == name)?;
        let token = tokens.next()?;
        let (digits, radix) = match token.split_at_checked(2) {
            Some(("#x", digits)) => (digits, 16),
            Some(("#b", digits)) => (digits, 2),
            _ if token != "_" => (token, 10),
            _ => (tokens.next()?.strip_prefix("bv").filter(|_| tokens.next() == Some("256"))?, 10),
        };
        U256::from_str_radix(digits, radix).ok()
    };
    names.iter().map(value).collect()
}
