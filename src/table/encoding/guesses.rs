//! Encodings that nobody stated: how far they can be trusted, and how they are reported.

use super::Encoding;
use crate::table::code_pages::{CP1252, PAGE_COUNT, UTF8};
use crate::table::notice::Once;

impl Encoding {
    /// The guess for a table that states nothing, given a sample of its text.
    pub fn guess<'a>(samples: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let (mut whole_characters, mut stubs) = (false, false);
        for sample in samples.into_iter().filter(|sample| !sample.is_ascii()) {
            match std::str::from_utf8(sample) {
                Ok(_) => whole_characters = true,
                Err(error) if error.error_len().is_some() => return Self::LIKELY_CP1252,
                Err(error) => {
                    stubs = true;
                    whole_characters |= !sample[..error.valid_up_to()].is_ascii();
                }
            }
        }
        if stubs && !whole_characters { Self::LIKELY_CP1252 } else { Self::UNSTATED }
    }

    /// The same as a guess, which may rest on `thin` evidence.
    pub fn guessed(self, runner_up: Option<Self>, thin: bool) -> Self {
        Self { stated: false, runner_up: runner_up.map_or(UTF8, |it| it.page), thin, ..self }
    }

    /// The page that came second, if this is a guess and one did.
    pub fn runner_up(self) -> Option<Self> {
        (self.runner_up != UTF8).then_some(Self { page: self.runner_up, ..Self::UTF8 })
    }

    /// Whether it is a guess that the text led to, away from Windows-1252.
    pub fn is_recognised(self) -> bool {
        !self.stated && !matches!(self.page, UTF8 | CP1252)
    }

    /// Whether it is a guess that a better one, for a table that goes with this one, should replace.
    pub fn is_thin_guess(self) -> bool {
        self.thin
    }

    /// A warning that is given once for all the usual guesses, and once for each recognised page.
    pub fn announcement(self) -> &'static Once {
        static SAID: [Once; PAGE_COUNT] = [const { Once::new() }; PAGE_COUNT];
        &SAID[if self.is_recognised() { self.page.into() } else { 0 }]
    }

    /// The name, with that of any runner-up.
    pub fn with_runner_up(self) -> String {
        let second = self.runner_up().map(|second| format!(" (the runner-up is {second})"));
        format!("{self}{}", second.unwrap_or_default())
    }

    /// What to tell the user of a table that is read in this guess.
    pub fn guess_notice(self) -> String {
        let guess = self.with_runner_up();
        format!("the table names no encoding, so it is read as {guess}; --encoding names another")
    }
}
