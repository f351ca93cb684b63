//! Puts queries to a solver in SMT-LIB 2, and believes nothing but a clean answer.

mod process;

use super::prove::query::Query;
use super::prove::{Doubt, Error};
use super::symbolic::term::Word;
use evm_bitfield_core::U256;
use process::{Process, Silence};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Far more than the values of a full stack take, in binary.
const MAX_MODEL: usize = 1 << 20;

/// What the search for a counterexample gave.
pub(super) enum Answer {
    /// There is none, and not because the assumption is impossible.
    None,
    /// These inputs.
    Found(Vec<U256>),
    Unsure(Doubt),
}

/// Why an exchange broke off. The process is out of step after any of these.
enum Failure {
    Silent(Silence),
    Said(String),
}

/// One process for all queries, started again after a time-out or an error.
#[derive(Debug)]
pub(super) struct Solver {
    program: PathBuf,
    process: Option<Process>,
    /// The definitions that queries build on.
    background: String,
}

impl Solver {
    /// Starts `program`, or else the first of z3 and cvc5 that is on the `PATH`.
    pub(super) fn start(program: Option<&Path>) -> Result<Self, Error> {
        let start = |program: &Path| {
            let process = Some(spawn(program)?);
            io::Result::Ok(Self { program: program.into(), process, background: String::new() })
        };
        match program {
            Some(program) => start(program).map_err(|cause| missing(program, &cause)),
            None => start("z3".as_ref()).or_else(|_| start("cvc5".as_ref())).map_err(|cause| {
                Error::NoSolver { tried: "`z3` or `cvc5`".into(), cause: describe(&cause) }
            }),
        }
    }

    /// Replaces the definitions that queries build on.
    pub(super) fn load(&mut self, definitions: String) {
        self.background = format!("(pop 1)\n(push 1)\n{definitions}");
        if let Some(process) = &self.process {
            process.send(self.background.clone());
        }
    }

    pub(super) fn search(&mut self, query: &Query, timeout: Duration) -> Result<Answer, Error> {
        let process = match self.process.take() {
            Some(process) => process,
            None => {
                let process =
                    spawn(&self.program).map_err(|cause| missing(&self.program, &cause))?;
                process.send(self.background.clone());
                process
            }
        };
        let cause =
            match (Exchange { process: &process, start: Instant::now(), timeout }).run(query) {
                Ok(answer) => {
                    self.process = Some(process);
                    return Ok(answer);
                }
                Err(Failure::Silent(Silence::TimedOut)) => {
                    return Ok(Answer::Unsure(Doubt::TimedOut(timeout)));
                }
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
fn spawn(program: &Path) -> io::Result<Process> {
    let name = program.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let args: &[_] = if name.contains("cvc5") {
        &["--lang=smt2", "--incremental"]
    } else if name.contains("z3") {
        &["-smt2", "-in"]
    } else {
        &[]
    };
    let process = Process::start(program, args)?;
    process.send("(set-option :produce-models true)\n(set-logic QF_BV)\n(push 1)\n".into());
    Ok(process)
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

/// The commands and answers of one query.
struct Exchange<'a> {
    process: &'a Process,
    start: Instant,
    timeout: Duration,
}

impl Exchange<'_> {
    fn run(&self, query: &Query) -> Result<Answer, Failure> {
        self.process.send(format!("(push 1)\n{}(assert {})\n", query.preamble(), query.assumption));
        let answer = self.search(query)?;
        self.process.send("(pop 1)\n".into());
        Ok(answer)
    }

    fn search(&self, query: &Query) -> Result<Answer, Failure> {
        for wrong in &query.wrong {
            let answer = match self.is_satisfiable(&format!("(push 1)\n(assert {wrong})\n"))? {
                Some(true) => Some(Answer::Found(self.inputs(query.input_count)?)),
                Some(false) => None,
                None => Some(Answer::Unsure(Doubt::GaveUp)),
            };
            self.process.send("(pop 1)\n".into());
            if let Some(answer) = answer {
                return Ok(answer);
            }
        }
        // The control: the assumption alone must have an input. This fails for an impossible
        // assumption, for a solver that always says `unsat`, and for an error printed late.
        Ok(match self.is_satisfiable("")? {
            Some(true) => Answer::None,
            Some(false) => Answer::Unsure(Doubt::Vacuous),
            None => Answer::Unsure(Doubt::GaveUp),
        })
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

    /// The answer after `commands`. A solver carries on after an error, but prints it first.
    fn is_satisfiable(&self, commands: &str) -> Result<Option<bool>, Failure> {
        self.process.send(format!("{commands}(check-sat)\n"));
        match self.line()?.as_str() {
            "sat" => Ok(Some(true)),
            "unsat" => Ok(Some(false)),
            "unknown" => Ok(None),
            other => Err(Failure::Said(other.into())),
        }
    }

    fn inputs(&self, count: usize) -> Result<Vec<U256>, Failure> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let names: Vec<_> = (0..count).map(|position| Word::Input(position).to_string()).collect();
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

/// Reads `((in0 #x…) (in1 #b…) (in2 (_ bv7 256)))`.
fn parse_model(model: &str, names: &[String]) -> Option<Vec<U256>> {
    let mut tokens = model.split(['(', ')', ' ', '\t']).filter(|token| !token.is_empty());
    let value = |name: &String| {
        tokens.next().filter(|token| token == name)?;
        let (digits, radix) = match tokens.next()?.split_at_checked(2) {
            Some(("#x", digits)) => (digits, 16),
            Some(("#b", digits)) => (digits, 2),
            _ => (tokens.next()?.strip_prefix("bv").filter(|_| tokens.next() == Some("256"))?, 10),
        };
        U256::from_str_radix(digits, radix).ok()
    };
    names.iter().map(value).collect()
}
