//! Looks for values under which a condition holds.
//!
//! The condition is reduced, cut into parts that share no unknown, and tried on a few plain values.
//! Only a part that is left after that goes to the SMT solver.

mod bit_vectors;
mod integers;
mod process;
mod script;
mod session;
mod split;

use crate::prove::{Doubt, Error, Options};
use crate::symbolic::{Assignment, Bit, Range, Terms, plainest};
use evm_bitfield_core::U256;
use script::Script;
use session::{Reply, Session};
use split::{
    as_shift, cases_by_difference, cases_by_shift, cases_by_unknowns, independent_parts, is_scaling,
};
use std::collections::HashMap;
use std::time::{Duration, Instant};

/// The most text that is kept of the scripts that have been answered.
const MAX_REMEMBERED: usize = 1 << 26;

/// How many floats one condition may be split by. The cases of the later ones mostly repeat.
const MAX_DEPTH: usize = 8;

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
    /// The time of this claim's earlier searches, and the start of the present one.
    spent: Duration,
    searching_since: Instant,
    /// How many splits by a shift enclose the present case.
    depth: usize,
    /// Claims about neighbouring paths, targets and elements often ask the same.
    replies: HashMap<String, Reply>,
    remembered: usize,
    scripts: usize,
}

impl Solver {
    /// Starts the solver of `options`. The error says how to install one.
    pub fn start(options: &Options) -> Result<Self, Error> {
        let (session, timeout) = (Session::start(options.solver.as_deref())?, options.timeout);
        Ok(Self {
            session,
            timeout,
            spent: Duration::ZERO,
            searching_since: Instant::now(),
            depth: 0,
            replies: HashMap::new(),
            remembered: 0,
            scripts: 0,
        })
    }

    /// Gives the searches of the next claim the whole time-out.
    pub const fn begin_claim(&mut self) {
        self.spent = Duration::ZERO;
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
        self.searching_since = Instant::now();
        let answer = self.decide_apart(terms, condition);
        self.spent += self.searching_since.elapsed();
        Ok(match answer? {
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

    /// Decides `condition`, and forgets the terms that this took.
    fn decide_apart(&mut self, terms: &mut Terms, condition: Bit) -> Result<Answer, Error> {
        let mut answer = terms.scoped(|terms| self.decide(terms, condition))?;
        if let Answer::Found(values) = &mut answer {
            values.0.retain(|&word, _| terms.has(word));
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
        if let Some(values) = guess(terms, part) {
            return Ok(Answer::Found(values));
        }
        let nodes = terms.closure([part.node()], false);
        let scales = nodes.iter().any(|&word| is_scaling(terms, word));
        // One field's scale or exponent must not meet another's: their cases would multiply.
        let hard =
            nodes.iter().filter(|&&it| is_scaling(terms, it) || as_shift(terms, it).is_some());
        let hard = terms.unknowns(hard.copied(), false);
        let script = terms.script(part);
        if hard.is_empty() {
            return self.ask(script);
        }
        // The part that is left of a second float is the same in each case of the first. It is looked
        // up before it is split, because making its cases again would take most of the time.
        if let Some(Reply::Unsatisfiable) = self.replies.get(&script.text) {
            return Ok(Answer::Never);
        }
        if let Some(cases) =
            cases_by_unknowns(terms, part, &hard).or_else(|| cases_by_difference(terms, part))
        {
            return self.decide_any(terms, script, cases);
        }
        if self.depth < MAX_DEPTH
            && let Some(cases) = cases_by_shift(terms, part, &nodes)
        {
            self.depth += 1;
            let answer = self.decide_any(terms, script, cases);
            self.depth -= 1;
            return answer;
        }
        self.ask(scales.then(|| integers::script(terms, part)).flatten().unwrap_or(script))
    }

    /// Decides `whole`, which holds exactly when one of `cases` does.
    fn decide_any(
        &mut self,
        terms: &mut Terms,
        whole: Script,
        cases: Vec<Bit>,
    ) -> Result<Answer, Error> {
        let mut answer = Answer::Never;
        for case in cases {
            if self.patience().is_zero() {
                return Ok(Answer::Unsure(Doubt::TimedOut(self.timeout)));
            }
            match self.decide_apart(terms, case)? {
                Answer::Never => {}
                found @ Answer::Found(_) => return Ok(found),
                unsure @ Answer::Unsure(_) => answer = unsure,
            }
        }
        if let Answer::Never = answer {
            self.remember(whole.text, Reply::Unsatisfiable);
        }
        Ok(answer)
    }

    fn remember(&mut self, script: String, reply: Reply) {
        if self.remembered < MAX_REMEMBERED {
            self.remembered += script.len();
            self.replies.insert(script, reply);
        }
    }

    /// What is left of the time for this claim.
    fn patience(&self) -> Duration {
        self.timeout.saturating_sub(self.spent + self.searching_since.elapsed())
    }

    fn ask(&mut self, script: Script) -> Result<Answer, Error> {
        let reply = match self.replies.get(&script.text) {
            Some(reply) => reply.clone(),
            None if self.patience().is_zero() => Reply::TimedOut,
            None => {
                let reply = self.session.check(&script, self.patience())?;
                self.scripts += 1;
                if matches!(reply, Reply::Unsatisfiable | Reply::Model(_)) {
                    self.remember(script.text, reply.clone());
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
