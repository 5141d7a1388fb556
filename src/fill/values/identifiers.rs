//! UUIDs and check digits.

use super::Slot;
use super::random::Dice;

pub const UUID_LEN: usize = 36;

/// Adds a UUID of version 4. It holds all of the first number of `dice`, so no two records share it.
pub fn write_uuid(mut dice: Dice, slot: &mut Slot) {
    const VERSION: u128 = 4 << 76;
    const VARIANT: u128 = 2 << 62;
    let (own, more) = (u128::from(dice.bits()), u128::from(dice.bits()));
    let mut bits = (own >> 16) << 80 | VERSION | (more >> 52) << 64 | VARIANT;
    bits |= (own & 0xFFFF) << 46 | more & ((1 << 46) - 1);
    for (place, character) in slot.grow(UUID_LEN).iter_mut().enumerate() {
        if matches!(place, 8 | 13 | 18 | 23) {
            *character = b'-';
        } else {
            bits = bits.rotate_left(4);
            *character = b"0123456789abcdef"[bits as usize & 15];
        }
    }
}

/// The Luhn check digit for the digits among `text`.
pub fn luhn_digit(text: &[u8]) -> u8 {
    const DOUBLED: [usize; 10] = [0, 2, 4, 6, 8, 1, 3, 5, 7, 9];
    let digits = text.iter().rev().filter(|byte| byte.is_ascii_digit());
    let weighed = digits.map(|digit| usize::from(digit - b'0')).enumerate();
    let sum: usize =
        weighed.map(|(at, digit)| if at % 2 == 0 { DOUBLED[digit] } else { digit }).sum();
    b'0' + ((10 - sum % 10) % 10) as u8
}

#[cfg(test)]
mod tests {
    #[test]
    fn check_digits_are_those_of_well_known_test_cards() {
        for card in ["4111 1111 1111 1111", "5555555555554444", "378282246310005"] {
            let (check, rest) = card.as_bytes().split_last().unwrap();
            assert_eq!(super::luhn_digit(rest), *check, "{card}");
        }
    }
}
