//! Keeping slurs and obscenities out of random names.

/// Words that give offence alone, and are harmless in a longer name.
const WORDS: &str = "BITCH BONER CHINK COCK COON COONS DAGO DAGOS DARKIE DICK DILDO FAG FAGS GOOK \
    GOOKS HITLER HOMO HOMOS JAP JAPS KAFIR KIKE KIKES LESBO MARICA MARICON MONG NAZI NAZIS NEGRO \
    NEGROS NIGA NIGAS PAKI PAKIS PEDO PENIS PISS PORN PORNO PUTA PUTAS PUTO RAPE RAPED RAPER RAPES \
    RAPIST RETARD SAMBO SHIT SLUT SPIC SPICS SUDACA TARD TITS VAGINA WANK WANKER WHORE WOG WOP";
/// Those that do wherever they stand.
const STEMS: [&[u8; 4]; 4] = [b"CUNT", b"FAGG", b"FUCK", b"NIGG"];
const LONGEST_WORD: usize = 7;

/// The letters of a short word, as one number.
fn packed(word: &[u8]) -> u64 {
    word.iter().fold(0, |bits, &letter| bits << 8 | u64::from(letter))
}

/// Finds the offensive among names in capitals.
#[derive(Clone, Debug)]
pub struct Censor {
    /// In order.
    words: Vec<u64>,
}

impl Censor {
    pub fn new() -> Self {
        let mut words: Vec<_> = WORDS.split(' ').map(|word| packed(word.as_bytes())).collect();
        words.sort_unstable();
        Self { words }
    }

    /// Starts each offence with a Y. No other name has that letter, so distinct names stay distinct.
    #[inline]
    pub fn mend(&self, name: &mut [u8]) {
        if name.len() <= LONGEST_WORD && self.words.binary_search(&packed(name)).is_ok() {
            name[0] = b'Y';
        }
        for at in 0..name.len().saturating_sub(3) {
            if STEMS.iter().any(|stem| name[at..at + 4] == stem[..]) {
                name[at] = b'Y';
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mended_words_differ_from_each_other() {
        let words = || WORDS.split(' ').map(str::as_bytes).chain(STEMS.map(|stem| &stem[..]));
        let mut seen = std::collections::HashSet::new();
        for word in words() {
            let mut name = word.to_vec();
            Censor::new().mend(&mut name);
            assert!(name[0] == b'Y' && seen.insert(name), "{}", word.escape_ascii());
        }
    }
}
