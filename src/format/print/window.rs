//! Sharing the width of a window among columns.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The spaces between two columns.
pub(super) const GAP: usize = 2;
/// Text cut any shorter says too little, so the last columns are left out instead.
const NARROWEST: usize = 12;

/// The room that a column would take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Need {
    pub heading: usize,
    pub cells: usize,
    /// Whether the start of a cell is of use, as that of a number is not.
    pub may_cut: bool,
}

impl Need {
    /// The width at which nothing is cut.
    pub fn whole(&self) -> usize {
        self.heading.max(self.cells)
    }

    fn capped(&self, cap: usize) -> usize {
        self.whole().min(if self.may_cut { cap } else { cap.max(self.cells) })
    }
}

/// The widths of as many of the first columns as fit in `room`. The widest give way first.
pub(super) fn share(needs: &[Need], room: usize) -> Vec<usize> {
    let ends = needs.iter().scan(0, |end, need| {
        *end += need.capped(NARROWEST) + GAP;
        Some(*end - GAP)
    });
    let shown = &needs[..ends.take_while(|&end| end <= room).count().max(1).min(needs.len())];
    let fits =
        |cap: &usize| shown.iter().map(|it| it.capped(*cap) + GAP).sum::<usize>() <= room + GAP;
    let cap = (1..=room).take_while(fits).last().unwrap_or(1);
    shown.iter().map(|need| need.capped(cap)).collect()
}

/// `text` in at most `width` columns, ending in an ellipsis if some of it is left out.
pub(super) fn cut(text: &str, width: usize) -> Cow<'_, str> {
    if text.width() <= width {
        return text.into();
    }
    let mut used = 0;
    let past = text.char_indices().find(|(_, character)| {
        used += character.width().unwrap_or(0);
        used >= width
    });
    let mut kept = text[..past.map_or(text.len(), |(at, _)| at)].to_owned();
    // A selector can make the character before it wider.
    while kept.width() >= width && kept.pop().is_some() {}
    (kept + "…").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_text_gives_way_first_then_the_last_columns_and_numbers_never() {
        let needs = [(15, false), (500, true), (20, true), (4, true)]
            .map(|(cells, may_cut)| Need { heading: 2, cells, may_cut });
        assert_eq!(share(&needs, 80), [15, 35, 20, 4]);
        assert_eq!(share(&needs, 49), [15, 12, 12, 4]);
        assert_eq!(share(&needs, 48), [15, 14, 14]);
        assert_eq!(share(&needs, 10), [15]);
    }

    #[test]
    fn a_cut_falls_between_characters_of_any_width() {
        assert_eq!([4, 5, 6].map(|width| cut("日本語", width)), ["日…", "日本…", "日本語"]);
    }
}
