//! Changes to a text, which are made in place so that it is never held twice.

use std::ops::Range;

#[derive(Default)]
pub struct Patches {
    /// In order: what each replaces, and where its new text ends among all of them.
    places: Vec<(Range<usize>, usize)>,
    texts: Vec<u8>,
}

impl Patches {
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// Replaces a span of `text` that comes after those of the earlier patches.
    pub fn replace(&mut self, text: &[u8], span: Range<usize>, new: &str) {
        if text[span.clone()] != *new.as_bytes() {
            self.texts.extend_from_slice(new.as_bytes());
            self.places.push((span, self.texts.len()));
        }
    }

    pub fn apply(self, text: &mut Vec<u8>) {
        // What stays after each patch, and where that goes.
        let (mut moves, mut removed) = (Vec::with_capacity(self.places.len()), 0);
        let ends = self.places.iter().skip(1).map(|next| next.0.start).chain([text.len()]);
        for ((span, added), end) in self.places.iter().zip(ends) {
            removed += span.len();
            moves.push((span.end..end, span.end - removed + added));
        }
        let length = text.len() - removed + self.texts.len();
        text.resize(length.max(text.len()), 0);

        // In this order, nothing is overwritten before it has moved.
        let to_the_left = moves.iter().filter(|(kept, to)| *to < kept.start);
        let to_the_right = moves.iter().rev().filter(|(kept, to)| *to > kept.start);
        to_the_left.chain(to_the_right).for_each(|(kept, to)| text.copy_within(kept.clone(), *to));

        let mut start = 0;
        for (&(_, end), &(_, to)) in self.places.iter().zip(&moves) {
            text[to - (end - start)..to].copy_from_slice(&self.texts[start..end]);
            start = end;
        }
        text.truncate(length);
    }
}

#[cfg(test)]
mod tests {
    use super::Patches;

    #[test]
    fn patches_may_grow_and_shrink_in_any_order() {
        let (old, news) = ("abc--defg--h--ijklm", ["", "X", "--", "LONGER THAN ANY"]);
        for choice in 0..64 {
            let chosen = [choice % 4, choice / 4 % 4, choice / 16].map(|it| news[it]);
            let (mut patches, mut text) = (Patches::default(), old.as_bytes().to_vec());
            for ((at, _), new) in old.match_indices("--").zip(chosen) {
                patches.replace(&text, at..at + 2, new);
            }
            assert_eq!(patches.is_empty(), chosen == ["--"; 3]);
            patches.apply(&mut text);
            let [first, second, third] = chosen;
            assert_eq!(text, format!("abc{first}defg{second}h{third}ijklm").as_bytes());
        }
    }
}
