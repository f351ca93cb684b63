//! Pairs the declarations of two files, and compares each pair.

use super::imported::Imported;
use super::{Finding, Report, Side};
use crate::error::{Error, Result};
use crate::input::pick;
use evm_bitfield_core::{Change, ChangeKind, Declaration, FieldLayout, Kind, Severity};
use evm_bitfield_syntax::Failure;
use std::collections::{BTreeMap, HashSet, VecDeque};

/// The declarations of one file.
struct File {
    /// Layouts and packed structs, with distinct names.
    words: Vec<Declaration>,
    enums: Vec<Declaration>,
    /// The names of the enums that a field holds. Those are compared in their fields.
    held: HashSet<String>,
}

pub(super) fn compare(old: &Side<'_>, new: &Side<'_>, name: Option<&str>) -> Result<Report> {
    let imported = [old, new].map(|side| Imported::scan(&side.text));
    let (before, after) =
        (File::read(old, name, &imported[0])?, File::read(new, name, &imported[1])?);
    let mut report = Report::default();
    let found = &mut report.findings;
    match (&before.words[..], &after.words[..]) {
        ([old], [new]) => found.extend(changes(old, new)),
        (old, new) => by_name(old.iter(), new, |_| true, found),
    }
    let (old_lone, new_lone) = (before.lone_enums(), after.lone_enums());
    match (&old_lone[..], &new_lone[..]) {
        ([old], [new]) if !after.enums.iter().any(|it| it.name() == old.name()) => {
            found.extend(changes(old, new));
        }
        _ => {
            let is_new = |it: &Declaration| {
                !after.held.contains(it.name()) && !before.held.contains(it.name())
            };
            by_name(old_lone.into_iter(), &after.enums, is_new, found);
        }
    }
    if name.is_none() {
        imported[0].compare(&imported[1], &before.words, &after.words, &mut report);
    }
    Ok(report)
}

impl File {
    fn read(side: &Side<'_>, name: Option<&str>, imported: &Imported<'_>) -> Result<Self> {
        let source = side.source()?;
        let all = match (name, source.declarations()) {
            // The import of a contract that has only mappings declares nothing.
            (None, Err(error)) if error.failure() == Failure::NotFound && !imported.is_empty() => {
                Vec::new()
            }
            (None, all) => all?,
            (name, _) => pick(&source, name)?,
        };
        let (enums, words): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|it| matches!(it, Declaration::Enum(_)));
        let mut names = HashSet::new();
        if let Some(twin) = words.iter().find(|it| !names.insert(it.name())) {
            return Err(Error::unusable(format_args!(
                "`{}` has two layouts called `{}`; pick one with --name and its module path",
                side.path.display(),
                twin.name(),
            )));
        }
        let leaves = words.iter().flat_map(Declaration::words).flat_map(|word| word.leaves());
        let held = |(_, leaf): (String, FieldLayout)| match leaf.kind() {
            Kind::Enum(layout) => Some(layout.name().to_owned()),
            _ => None,
        };
        Ok(Self { held: leaves.filter_map(held).collect(), words, enums })
    }

    /// An enum that shares its name with another counts too, since a field may hold only one of them.
    fn lone_enums(&self) -> Vec<&Declaration> {
        let mut counts = BTreeMap::<_, usize>::new();
        self.enums.iter().for_each(|it| *counts.entry(it.name()).or_default() += 1);
        let is_lone = |it: &&Declaration| !self.held.contains(it.name()) || counts[it.name()] > 1;
        self.enums.iter().filter(is_lone).collect()
    }
}

/// Namesakes are paired in order. What is left of `new` is reported if it `is_new`.
fn by_name<'a>(
    old: impl Iterator<Item = &'a Declaration>,
    new: &[Declaration],
    is_new: impl Fn(&Declaration) -> bool,
    findings: &mut Vec<Finding>,
) {
    let noun =
        |it: &Declaration| if matches!(it, Declaration::Enum(_)) { "enum" } else { "layout" };
    let mut unpaired = BTreeMap::<_, VecDeque<_>>::new();
    new.iter().zip(0..).for_each(|(it, at)| unpaired.entry(it.name()).or_default().push_back(at));
    for old in old {
        match unpaired.get_mut(old.name()).and_then(VecDeque::pop_front) {
            Some::<usize>(at) => findings.extend(changes(old, &new[at])),
            None => {
                let message = format!("the {} was removed", noun(old));
                findings.push(whole(old, ChangeKind::Removed, Severity::Breaking, message));
            }
        }
    }
    let mut added: Vec<_> = unpaired.into_values().flatten().collect();
    added.sort_unstable();
    for new in added.into_iter().map(|at| &new[at]).filter(|it| is_new(it)) {
        let message = format!("the {} is new", noun(new));
        findings.push(whole(new, ChangeKind::Added, Severity::Note, message));
    }
}

fn changes(old: &Declaration, new: &Declaration) -> Vec<Finding> {
    let changes = match (old, new) {
        (Declaration::Layout(old), Declaration::Layout(new)) => old.diff(new),
        (Declaration::Packed(old), Declaration::Packed(new)) => old.diff(new),
        (Declaration::Enum(old), Declaration::Enum(new)) => old.diff(new),
        _ => match (&old.words()[..], &new.words()[..]) {
            ([old_word], [new_word])
                if old_word.name() == old.name() && new_word.name() == new.name() =>
            {
                old_word.diff(new_word)
            }
            _ => {
                let message = "one side is a single word, and the other a packed struct of several";
                return vec![whole(old, ChangeKind::Base, Severity::Breaking, message.into())];
            }
        },
    };
    let finding = |change: Change| Finding {
        layout: old.name().into(),
        message: change.to_string(),
        field: change.field,
        kind: change.kind,
        severity: change.severity,
    };
    changes.into_iter().map(finding).collect()
}

pub(super) fn whole(
    of: &Declaration,
    kind: ChangeKind,
    severity: Severity,
    message: String,
) -> Finding {
    Finding { layout: of.name().into(), field: None, kind, severity, message }
}
