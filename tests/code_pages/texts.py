"""The texts that the model of languages is made from, and the others that it is measured on.

Both are the translations that Debian's packages install. A catalogue is on one side or the other by
its name, and a line that is on both counts as made-from only.
"""

import gettext
import unicodedata
import zlib
from pathlib import Path

LOCALES = Path("/usr/share/locale")

WESTERN, CENTRAL, BALTIC = [1252, 850], [1250, 852], [1257, 775]
# Each language, and the Windows numbers of the code pages that it has been written in.
LANGUAGES = {
    **dict.fromkeys(["en", "de", "es", "fi", "fr", "it", "nl", "sv"], WESTERN + [437]),
    **dict.fromkeys(["ca", "da", "ga", "is", "nb", "oc", "pt", "sq"], WESTERN),
    **dict.fromkeys(["cs", "hr", "hu", "pl", "ro", "sk", "sl"], CENTRAL),
    **dict.fromkeys(["lt", "lv"], BALTIC),
    "et": WESTERN + BALTIC,
    "tr": [1254, 857],
    "ru": [1251, 866, 20866],
    "bg": [1251, 866],
    "be": [1251, 866],
    "uk": [1251, 866, 21866],
    "sr": [1251],
    "el": [1253, 737],
    "he": [1255],
    "ar": [1256],
    "fa": [1256],
    "th": [874],
    "ja": [932, 20932],
    "zh_CN": [936],
    "zh_TW": [950],
    "ko": [949],
}

# Letters that were written as others before Unicode.
FORMER_SPELLINGS = str.maketrans("șțȘȚی", "şţŞŢي")


def codec(page):
    return {20866: "koi8_r", 21866: "koi8_u", 20932: "euc_jp"}.get(page, f"cp{page}")


def is_held_out(catalogue):
    """Names of places are most like the cells of tables, so they are all kept for measuring."""
    return catalogue.startswith("iso_3166") or zlib.crc32(catalogue.encode()) % 3 == 0


def lines(language):
    """The distinct lines to make the model from, and those to measure it on."""
    made_from, held_out = set(), set()
    for path in (LOCALES / {"en": "en_GB"}.get(language, language)).glob("LC_MESSAGES/*.mo"):
        try:
            with path.open("rb") as file:
                messages = gettext.GNUTranslations(file)._catalog
        except (OSError, ValueError, IndexError):
            continue
        text = "\n".join(text for key, text in messages.items() if key)
        text = unicodedata.normalize("NFC", text).translate(FORMER_SPELLINGS)
        side = held_out if is_held_out(path.stem) else made_from
        side.update(" ".join(line.split()) for line in text.splitlines())
    return sorted(made_from), sorted(held_out - made_from)
