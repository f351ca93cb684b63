//! Looks for values under which a condition holds.
//!
//! The condition is reduced, cut into parts that share no unknown, and tried on a few plain values.
//! Only a part that is left after that goes to the SMT solver.

mod bit_vectors;
mod integers;
mod process;
mod script;
mod session;

use crate::prove::{Doubt, Error, Options};
use crate::symbolic::{Assignment, Bit, Node, Operator, Range, Terms, Word, plainest};
use evm_bitfield_core::U256;
use script::Script;
use session::{Reply, Session};
use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

/// The most text that is kept of the scripts that have been answered.
const MAX_REMEMBERED: usize = 1 << 26;

/// What the search gave.
#[derive(Clone, Debug)]
pub enum Answer {
    /// The condition never holds.
    Never,
    /// It holds under these values, as evaluation has confirmed.
    Found(Assignment),
    /// Neither was shown.
    Unsure(Doubt),
}

/// A running solver. Dropping it ends the process.
#[derive(Debug)]
pub struct Solver {
    session: Session,
    timeout: Duration,
    /// What is left of the time for this claim.
    patience: Duration,
    /// Claims about neighbouring paths, targets and elements often ask the same.
    replies: HashMap<String, Reply>,
    remembered: usize,
    scripts: usize,
}

impl Solver {
    /// Starts the solver of `options`. The error says how to install one.
    pub fn start(options: &Options) -> Result<Self, Error> {
        let (session, timeout) = (Session::start(options.solver.as_deref())?, options.timeout);
        let replies = HashMap::new();
        Ok(Self { session, timeout, patience: timeout, replies, remembered: 0, scripts: 0 })
    }

    /// Gives the searches of the next claim the whole time-out.
    pub const fn begin_claim(&mut self) {
        self.patience = self.timeout;
    }

    /// How many scripts have gone to the SMT solver.
    pub const fn scripts(&self) -> usize {
        self.scripts
    }

    /// Looks for values under which all of `conditions` hold.
    pub fn find(
        &mut self,
        terms: &mut Terms,
        conditions: impl IntoIterator<Item = Bit>,
    ) -> Result<Answer, Error> {
        let condition = terms.all(conditions);
        if condition == Bit::FALSE {
            return Ok(Answer::Never);
        }
        let condition = terms.with_axioms(condition);
        Ok(match self.decide(terms, condition)? {
            Answer::Found(values) if !values.holds(terms, condition) => {
                Answer::Unsure(Doubt::Unconfirmed)
            }
            answer => answer,
        })
    }

    /// As [`find`](Self::find), but values that are found have few bits set, to be shown.
    pub fn example(
        &mut self,
        terms: &mut Terms,
        conditions: impl IntoIterator<Item = Bit>,
    ) -> Result<Answer, Error> {
        let condition = terms.all(conditions);
        let mut answer = self.find(terms, [condition])?;
        if let Answer::Found(values) = &mut answer {
            let condition = terms.with_axioms(condition);
            values.shrink(terms, condition);
        }
        Ok(answer)
    }

    fn decide(&mut self, terms: &mut Terms, condition: Bit) -> Result<Answer, Error> {
        let reduced = terms.reduce(condition);
        if reduced.condition == Bit::FALSE {
            return Ok(Answer::Never);
        }
        let (mut values, mut doubt) = (Assignment::default(), None);
        for part in independent_parts(terms, reduced.condition) {
            match self.decide_part(terms, part)? {
                Answer::Never => return Ok(Answer::Never),
                Answer::Found(found) => values.0.extend(found.0),
                Answer::Unsure(why) => doubt = Some(why),
            }
        }
        Ok(doubt.map_or_else(|| Answer::Found(reduced.restore(terms, values)), Answer::Unsure))
    }

    fn decide_part(&mut self, terms: &mut Terms, part: Bit) -> Result<Answer, Error> {
        let nodes = terms.closure([part.node()], false);
        if let Some(values) = guess(terms, part) {
            return Ok(Answer::Found(values));
        }
        let scales = nodes.iter().any(|&word| is_scaling(terms, word));
        // One field's scale must not meet another's shifts: no theory is good at both.
        if let Some(cases) = scales.then(|| cases_by_unknowns(terms, part)).flatten() {
            return self.decide_any(terms, cases);
        }
        let script = scales.then(|| integers::script(terms, part)).flatten();
        self.ask(script.unwrap_or_else(|| terms.script(part)))
    }

    fn decide_any(&mut self, terms: &mut Terms, cases: Vec<Bit>) -> Result<Answer, Error> {
        let mut answer = Answer::Never;
        for case in cases {
            match self.decide(terms, case)? {
                Answer::Never => {}
                stop @ (Answer::Found(_) | Answer::Unsure(Doubt::TimedOut(_))) => return Ok(stop),
                unsure @ Answer::Unsure(_) => answer = unsure,
            }
        }
        Ok(answer)
    }

    fn ask(&mut self, script: Script) -> Result<Answer, Error> {
        let reply = match self.replies.get(&script.text) {
            Some(reply) => reply.clone(),
            None if self.patience.is_zero() => Reply::TimedOut,
            None => {
                let start = Instant::now();
                let reply = self.session.check(&script, self.patience)?;
                self.patience = self.patience.saturating_sub(start.elapsed());
                self.scripts += 1;
                let is_final = matches!(reply, Reply::Unsatisfiable | Reply::Model(_));
                if is_final && self.remembered < MAX_REMEMBERED {
                    self.remembered += script.text.len();
                    self.replies.insert(script.text, reply.clone());
                }
                reply
            }
        };
        Ok(match reply {
            Reply::Unsatisfiable => Answer::Never,
            Reply::Model(values) => {
                Answer::Found(Assignment(script.unknowns.into_iter().zip(values).collect()))
            }
            Reply::Unsure(doubt) => Answer::Unsure(doubt),
            Reply::TimedOut => Answer::Unsure(Doubt::TimedOut(self.timeout)),
        })
    }
}

/// Whether `word` multiplies or divides by a constant. By a power of two it would be a splice.
fn is_scaling(terms: &Terms, word: Word) -> bool {
    use Operator::{Div, Mod, Mul, Sdiv, Smod};
    matches!(terms.node(word), Node::Apply(Mul | Div | Mod | Sdiv | Smod, [_, by, _]) if terms.value(*by).is_some())
}

/// Tries the ends of each unknown's range. Most conditions that can hold at all hold there.
fn guess(terms: &Terms, condition: Bit) -> Option<Assignment> {
    let unknowns = terms.unknowns([condition.node()], false);
    let picks: [fn(usize, Range) -> U256; 4] = [
        |_, range| plainest(range),
        |_, range| range.end(),
        |count, range| if count == 0 { range.end() } else { plainest(range) },
        |count, range| if count == 0 { plainest(range) } else { range.end() },
    ];
    let assign = |pick: fn(usize, Range) -> U256| {
        let values = unknowns.iter().enumerate();
        Assignment(values.map(|(count, &word)| (word, pick(count, terms.range(word)))).collect())
    };
    picks.into_iter().map(assign).find(|values| values.holds(terms, condition))
}

/// `members` by the unknowns that each depends on.
fn by_unknowns(terms: &Terms, members: &[Bit]) -> BTreeMap<Vec<Word>, Vec<Bit>> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for bits in members.chunk_by(|a, b| a.node() == b.node()) {
        groups.entry(terms.unknowns([bits[0].node()], false)).or_default().extend(bits);
    }
    groups
}

/// Conditions that share no unknown, and together say what `condition` does.
fn independent_parts(terms: &mut Terms, condition: Bit) -> Vec<Bit> {
    let mut parts: Vec<(Vec<Word>, Vec<Bit>)> = Vec::new();
    for (mut unknowns, mut members) in by_unknowns(terms, &terms.conjuncts(condition)) {
        let own = unknowns.clone();
        let shares = |(others, _): &mut (Vec<Word>, _)| others.iter().any(|it| own.contains(it));
        for (others, more) in parts.extract_if(.., shares) {
            unknowns.extend(others);
            members.extend(more);
        }
        parts.push((unknowns, members));
    }
    parts.into_iter().map(|(_, members)| terms.all(members)).collect()
}

/// If `condition` needs one of several things that depend on different unknowns, a case for each.
fn cases_by_unknowns(terms: &mut Terms, condition: Bit) -> Option<Vec<Bit>> {
    let parts = terms.conjuncts(condition);
    let choices = parts.iter().filter(|part| part.is_negated());
    let choices = choices.map(|&part| (part, by_unknowns(terms, &terms.conjuncts(!part))));
    let (choice, groups) = choices.max_by_key(|(_, groups)| groups.len())?;
    let rest = terms.all(parts.into_iter().filter(|&part| part != choice));
    let several = groups.len() > 1;
    let case = |members| {
        let holds = terms.all(members);
        terms.both(rest, !holds)
    };
    several.then(|| groups.into_values().map(case).collect())
}
