//! Pairs the variables of two contracts, or the members of two structs, and compares their places.

use super::Comparison;
use crate::types::{Item, Shape, Types};
use evm_bitfield_core::ChangeKind::{Added, Moved, Narrowed, Removed, Renamed, Widened};
use evm_bitfield_core::Severity::{Breaking, Note, Warning};
use evm_bitfield_core::U256;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// A slot, and a byte within it.
type Place = (U256, u32);

impl Comparison<'_> {
    /// `prefix` is the path of their struct and a `.`, or nothing.
    pub(super) fn items(&mut self, prefix: &str, old: &[Item], new: &[Item]) {
        let (gaps, live): (Vec<_>, Vec<_>) = old.iter().partition(|item| is_gap(self.old, item));
        let after: Vec<_> = new.iter().filter(|item| !is_gap(self.new, item)).collect();
        let partners = self.pair(&live, &after);
        let path = |item: &Item| format!("{prefix}{}", item.name);
        for (before, partner) in live.iter().zip(&partners) {
            match partner {
                Some(index) => self.item(path(before), before, after[*index]),
                None => {
                    let what =
                        format!("was removed; keep it, so that nothing reuses {}", at(before));
                    self.report(&path(before), Removed, Breaking, what);
                }
            }
        }
        let paired: BTreeSet<_> = partners.into_iter().flatten().collect();
        for (_, added) in after.iter().enumerate().filter(|(index, _)| !paired.contains(index)) {
            let next = live.partition_point(|old| end(self.old, old) <= start(added));
            match live.get(next).filter(|old| start(old) < end(self.new, added)) {
                Some(old) => {
                    let what = format!("is new in {}, which held `{}`", at(added), old.name);
                    self.report(&path(added), Added, Breaking, what);
                }
                None => self.report(&path(added), Added, Note, format!("is new in {}", at(added))),
            }
        }
        // What follows a gap has been checked already, so only the last gap is of interest.
        if let Some(gap) =
            gaps.last().filter(|gap| old.last().is_some_and(|it| start(it) == start(gap)))
        {
            self.last_gap(&path(gap), gap, new);
        }
    }

    /// For each of `old`, the index of its partner in `new`.
    fn pair(&self, old: &[&Item], new: &[&Item]) -> Vec<Option<usize>> {
        let mut partners = vec![None; old.len()];
        let mut taken = vec![false; new.len()];
        let by_place: BTreeMap<_, _> =
            new.iter().zip(0..).map(|(it, at)| (start(it), at)).collect();
        let mut by_name = BTreeMap::<&str, VecDeque<usize>>::new();
        new.iter().zip(0..).for_each(|(it, at)| by_name.entry(&it.name).or_default().push_back(at));
        let mut round = |find: &mut dyn FnMut(&Item, &[bool]) -> Option<usize>| {
            for (item, partner) in old.iter().zip(&mut partners).filter(|(_, it)| it.is_none()) {
                *partner = find(item, &taken).filter(|&index| !taken[index]);
                partner.inspect(|&index| taken[index] = true);
            }
        };
        let in_place = |item: &Item| by_place.get(&start(item)).copied();
        // Bases may have private variables of one name, so a namesake in place comes first.
        round(&mut |item, _| {
            let is_same =
                |it: &Item| it.name == item.name || it.renamed_from.as_ref() == Some(&item.name);
            in_place(item).filter(|&index| is_same(new[index]))
        });
        round(&mut |item, taken| {
            let namesakes = by_name.get_mut(&*item.name)?;
            std::iter::from_fn(|| namesakes.pop_front()).find(|&index| !taken[index])
        });
        round(&mut |item, _| in_place(item).filter(|&index| self.is_alike(item.ty, new[index].ty)));
        partners
    }

    fn item(&mut self, path: String, old: &Item, new: &Item) {
        if new.name != old.name && new.renamed_from.as_ref() == Some(&old.name) {
            self.report(
                &path,
                Renamed,
                Note,
                format!("was renamed to `{}`, as its tag says", new.name),
            );
        } else if new.name != old.name {
            let what =
                format!("was renamed to `{}`, which may be a reuse of {}", new.name, at(old));
            self.report(&path, Renamed, Breaking, what);
        }
        if start(old) != start(new) {
            self.report(
                &path,
                Moved,
                Breaking,
                format!("was moved from {} to {}", at(old), at(new)),
            );
        }
        self.types(path, old.ty, new.ty);
    }

    /// Warns if the last gap ends at another slot, which moves the variables of a derived contract.
    fn last_gap(&mut self, path: &str, gap: &Item, new: &[Item]) {
        let (old_end, _) = end(self.old, gap);
        if new.iter().any(|item| end(self.new, item).0 == old_end) {
            return;
        }
        let new_gap = new.iter().rfind(|item| is_gap(self.new, item) && item.name == gap.name);
        let new_end = new_gap.or(new.last()).map_or(U256::ZERO, |item| end(self.new, item).0);
        let what = format!(
            "reserved up to slot {old_end}, but the reserve now ends at slot {new_end}, which would \
             move whatever follows it in a derived contract; size the gap to end where it did"
        );
        self.report(path, if new_end < old_end { Narrowed } else { Widened }, Warning, what);
    }
}

/// Whether `item` only reserves slots.
fn is_gap(types: &Types, item: &Item) -> bool {
    is_gap_name(&item.name) && matches!(types[item.ty].shape, Shape::Array { len: Some(_), .. })
}

/// `__gap`, `__gap_Base`, `__gap2` and `______gap` are all in use.
fn is_gap_name(name: &str) -> bool {
    let rest =
        name.strip_prefix("__").and_then(|it| it.trim_start_matches('_').strip_prefix("gap"));
    rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_alphabetic()))
}

fn start(item: &Item) -> Place {
    (item.slot, item.byte_offset)
}

/// The last slot of `item`, and the byte after it there.
fn end(types: &Types, item: &Item) -> Place {
    let ty = &types[item.ty];
    (item.slot.saturating_add(ty.slots - U256::ONE), item.byte_offset + ty.byte_len().unwrap_or(32))
}

fn at(item: &Item) -> String {
    match item.byte_offset {
        0 => format!("slot {}", item.slot),
        byte => format!("slot {} at byte {byte}", item.slot),
    }
}
