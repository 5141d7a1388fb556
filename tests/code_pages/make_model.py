"""Prints src/table/recognise/languages.txt, whose layout language.rs beside it describes."""

import math
import re
import unicodedata
from collections import Counter, defaultdict

from texts import LANGUAGES, codec, lines

# The commoner characters of each East Asian standard, by their first byte. Messages of programs lack
# many that names have, so each of these counts as seen.
COMMON = {
    932: [(0x82, 0x83), (0x88, 0x97)],
    936: [(0xB0, 0xD7)],
    949: [(0xB0, 0xC8)],
    950: [(0xA4, 0xC5)],
}
WORD = re.compile(r"(?:[^\W\d_ªºµ²³¹¼½¾]|[\u0e31-\u0e4e])+")


def cost(probability):
    """Quarters of a bit, as a character from `!` on."""
    return chr(ord("!") + min(round(-4 * math.log2(probability)), 93))


def fold(word):
    return word.replace("İ", "i").lower().replace("ς", "σ")


def in_capitals(word):
    """How a word folds once it is in capitals, where Greek has no accents and Turkish ı is I."""
    bare = "".join(unicodedata.normalize("NFD", c)[0] if "ΐ" <= c <= "ώ" else c for c in word)
    return bare.replace("ı", "i")


def alphabet(text, page):
    """Pairs of letters, counted over distinct words, since a table repeats no `the` or `and`."""
    words = {fold(word) for word in set(WORD.findall(text))}
    words = sorted(word for word in words if word.encode(codec(page), "ignore").decode(codec(page)) == word)
    plain = sum(word.isascii() for word in words)
    # Only words beyond ASCII are ever judged, so the others get no more weight than they.
    plain_weight = min(1, max(len(words) - plain, 2000) / (plain or 1))
    pairs, singles = Counter(), Counter()
    for word in words:
        weight = plain_weight if word.isascii() else 1
        for spelling, share in [(word, 0.75), (in_capitals(word), 0.25)]:
            for pair in zip(" " + spelling, spelling + " "):
                pairs[pair] += weight * share
                singles[pair[1]] += weight * share
    total = sum(singles.values())
    own = [c for c in singles if not c.isascii() and singles[c] >= max(3, total / 20000)]
    letters = " abcdefghijklmnopqrstuvwxyz" + "".join(sorted(own))
    yield "letters" + letters
    for first in letters:
        seen = sum(pairs[first, second] for second in letters)
        trust = 0.9 * seen / (seen + 20)
        row = ""
        for second in letters:
            chance = trust * pairs[first, second] / (seen or 1) + (1 - trust) * (singles[second] + 1) / total
            # Tables have runs of accented letters that no word has, such as äöü, put there as a test.
            is_run = first != second and all("\x80" < letter < "\u0250" for letter in (first, second))
            row += cost(max(chance, 1 / 16 if is_run else 0))
        yield row


def characters(text, page):
    """Single characters, by the root of their counts, which evens out the vocabulary of programs."""
    seen = Counter(c for c in text if "\u3040" <= c <= "\ud7a3" and c.encode(codec(page), "ignore"))
    weights = Counter({c: count**0.6 for c, count in seen.items()})
    usual = sum(weights.values()) / 3
    cells = (
        bytes([first, second]).decode(codec(page), "replace")
        for low, high in COMMON[page]
        for first in range(low, high + 1)
        for second in range(0xA1 if page in (936, 949) else 0x40, 0xFF)
    )
    common = {c for c in cells if len(c) == 1 and "\u3040" <= c <= "\ud7a3"}
    weights.update(dict.fromkeys(common, usual / len(common)))
    total, by_cost = sum(weights.values()), defaultdict(list)
    for character, weight in sorted(weights.items()):
        by_cost[cost(weight / total)].append(character)
    yield "characters"
    yield from (key + "".join(group) for key, group in sorted(by_cost.items()))


def in_half_width(text):
    """The katakana of a text as Japanese tables spell out names, in one byte each."""
    narrow = {ord(unicodedata.normalize("NFKD", chr(code))): code for code in range(0xFF66, 0xFFA0)}
    words = unicodedata.normalize("NFD", " ".join(re.findall("[ァ-ヴー]+", text)))
    return words.translate(narrow)


for language, pages in LANGUAGES.items():
    text = "\n".join(lines(language)[0])
    model = characters if pages[0] in COMMON else alphabet
    print(language, *pages)
    print(*model(text, pages[0]), sep="\n", end="\n\n")
    if language == "ja":
        print("katakana", 932)
        print(*alphabet(in_half_width(text), 932), sep="\n", end="\n\n")
