//! Each word of a packed struct, as an ordinary layout.

use super::{Member, MemberType, PackedLayout, Repr};
use crate::model::types::Class;
use crate::{FieldSpec, FieldType, Layout};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

impl PackedLayout {
    /// Word `index` as a layout. `None` past the end, and for a word that holds only padding.
    ///
    /// The only word of `Pool` is `Pool`; one of several is `PoolWord0`. Member `x` of a struct
    /// `inner` is the field `inner_x`. An array within one word is an array field; a longer one
    /// gives a field `list_7` for each element.
    pub fn word(&self, index: u32) -> Option<Layout> {
        let mut word = Word::default();
        word.add_members(self, "", index, false);
        if word.fields.is_empty() {
            return None;
        }
        let name = if self.word_count() == 1 {
            self.name().into()
        } else {
            format!("{}Word{index}", self.name())
        };
        let layout = Layout::builder(&name, 256).docs(self.docs()).fields(word.fields).build();
        Some(layout.expect("the members of a packed struct are valid fields"))
    }

    /// Every [`word`](Self::word) that has a field, with its index.
    pub fn words(&self) -> impl Iterator<Item = (u32, Layout)> + '_ {
        (0..self.word_count()).filter_map(|index| Some((index, self.word(index)?)))
    }
}

#[derive(Default)]
struct Word {
    fields: Vec<FieldSpec>,
}

impl Word {
    /// Adds what lies in word `index` of `layout`.
    fn add_members(&mut self, layout: &PackedLayout, prefix: &str, index: u32, private: bool) {
        let members = layout.members();
        // Either several members start in this word, or one that started earlier covers it.
        let end = members.partition_point(|member| member.word <= index);
        let start = members[..end].partition_point(|member| member.word < members[end - 1].word);
        for member in members[start..end].iter().filter(|member| !member.is_padding()) {
            let name = format!("{prefix}{}", member.name());
            self.add(member, &member.ty, name, index - member.word, private || member.private);
        }
    }

    /// Adds what lies in word `index` of a value of type `ty`, which is `member` or a part of it.
    fn add(&mut self, member: &Member, ty: &MemberType, name: String, index: u32, private: bool) {
        let footprint = |ty: &MemberType| ty.footprint().expect("the struct was checked");
        let room = footprint(ty);
        if index >= room.words() {
            return;
        }
        // Names cannot collide: a word holds the members of one struct, or the elements of one array.
        let mut push = |name: String, ty: FieldType, byte_offset: u32, byte_len: u32| {
            let whole_bytes = matches!(ty.shape().class, Class::Bool | Class::Enum);
            let field = FieldSpec::new(&name, ty)
                .at(byte_offset * 8, byte_len * 8)
                .whole_bytes(whole_bytes);
            self.fields.push(field.docs(member.docs()).private(private));
        };
        match &ty.0 {
            Repr::Value(value, _) => push(name, value.clone(), member.byte_offset, room.byte_len()),
            Repr::Struct(layout) => self.add_members(layout, &format!("{name}_"), index, private),
            Repr::Array(element, len) => {
                let each = footprint(element);
                match element.as_value() {
                    Some(value) if room.words() == 1 => {
                        push(name, value.clone().array(*len), 0, each.byte_len() * *len as u32);
                    }
                    Some(value) => {
                        let first = index * each.per_word();
                        for at in first..(first + each.per_word()).min(*len as u32) {
                            push(
                                format!("{name}_{at}"),
                                value.clone(),
                                (at - first) * each.byte_len(),
                                each.byte_len(),
                            );
                        }
                    }
                    None => {
                        let name = format!("{name}_{}", index / each.words());
                        self.add(member, element, name, index % each.words(), private);
                    }
                }
            }
        }
    }
}
