"""Measures how often dbtab reads an unmarked table right: measure.py BIN_DIR [TRIALS]

A trial is a table of lines that the model was not made from, in one language and code page, cut
off at so many bytes beyond ASCII. It is right if it prints just as the lines were.
"""

import random
import struct
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from texts import LANGUAGES, codec, lines

SIZES = [20, 100, 1000]
WIDTH = 200


def stored(line, page):
    """The bytes of a line, if the page has all its letters and they print without escapes."""
    cell = line.encode(codec(page), "ignore")
    is_plain = line.isprintable() and not set(line) & set('\\"〜−‖¢£¬')
    fits = len(cell) <= WIDTH and not cell.isascii()
    return cell if is_plain and fits and cell.decode(codec(page)) == line else None


def draw(pool, page, size, chance):
    """Lines with `size` bytes beyond ASCII, or one more. None if the pool has too few."""
    drawn = []
    for line in chance.sample(pool, min(len(pool), size)):
        for end, character in enumerate(line, 1):
            if not character.isascii():
                size -= sum(byte > 127 for byte in character.encode(codec(page)))
            if size <= 0:
                return drawn + [line[:end]]
        drawn.append(line)
    return None


def table(cells):
    header = struct.pack("<4BIHH20x", 3, 126, 1, 1, len(cells), 65, 1 + WIDTH)
    field = struct.pack("<11sc4xB15x", b"TEXT", b"C", WIDTH)
    return header + field + b"\r" + b"".join(b" " + cell.ljust(WIDTH) for cell in cells) + b"\x1a"


def is_read_right(dbtab, texts, page):
    with tempfile.NamedTemporaryFile(suffix=".dbf") as file:
        file.write(table([text.encode(codec(page)) for text in texts]))
        file.flush()
        printed = subprocess.run([dbtab, file.name], capture_output=True, check=True).stdout
    return printed.decode() == "".join(text + "\n" for text in texts)


def main(folder, trials="20"):
    tried, right = Counter(), Counter()
    for language, pages in LANGUAGES.items():
        held_out = [line for line in lines(language)[1] if not line.isascii()]
        for page in pages:
            chance = random.Random(f"{language} {page}")
            some = chance.sample(held_out, min(len(held_out), 5000))
            pool = [line for line in some if stored(line, page)]
            for size in SIZES * int(trials):
                if texts := draw(pool, page, size, chance):
                    is_right = is_read_right(Path(folder) / "dbtab", texts, page)
                    for key in [(page, size), ("all", size)]:
                        tried[key] += 1
                        right[key] += is_right
                    if not is_right:
                        print("wrong:", language, page, size, texts[0], file=sys.stderr)
    print("page", *SIZES, sep="\t")
    for page in [*sorted({page for pages in LANGUAGES.values() for page in pages}), "all"]:
        print(page, *(f"{right[page, size]}/{tried[page, size]}" for size in SIZES), sep="\t")


if __name__ == "__main__":
    main(*sys.argv[1:])
