"""A seeded table with a field of every type, made by Python so that its values are known."""
import datetime
import json
import random
from decimal import Decimal

SCHEMA = "ID:N:9,CODE:C:5,NAME:C:40,PRICE:N:12:2,WIDE:N:30:6,RATIO:B,COUNT:I,MONEY:Y,PAID:L,DAY:D,SEEN:T,NOTE:M"
WORDS = ["=1+1", "@x", "Besançon", "東京", "<a&b>", "it's", 'a "b"', "_x0041_", "😀", "-5", "TRUE"]


def every_type(count=300):
    draw = random.Random(1996)
    maybe = lambda value: value if draw.random() < 0.9 else None
    decimal = lambda digits, scale: Decimal(draw.randrange(-10**digits, 10**digits)).scaleb(-scale)
    moment = lambda: datetime.datetime(1900, 3, 1) + datetime.timedelta(seconds=draw.randrange(5 * 10**9))
    return [{
        "ID": number, "CODE": f"{draw.randrange(10**5):05}", "NAME": " ".join(draw.sample(WORDS, 2)),
        "PRICE": maybe(decimal(10, 2)), "WIDE": maybe(decimal(25, 6)), "RATIO": round(draw.uniform(-9, 9), 12),
        "COUNT": draw.randrange(-2**31 + 1, 2**31), "MONEY": decimal(12, 4), "PAID": maybe(draw.random() < 0.5),
        "DAY": maybe(moment().date()), "SEEN": maybe(moment()), "NOTE": "\n".join(draw.choices(WORDS, k=60)),
    } for number in range(1, count + 1)]


def write_table(case, rows, name):
    lines = "".join(json.dumps(row, default=str) + "\n" for row in rows)
    case.sh(f"dbcat --schema {SCHEMA} -o {name}", lines.encode())
