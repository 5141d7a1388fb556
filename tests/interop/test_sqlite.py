"""Joins, sorts and groups against SQLite, on seeded random tables, in memory and spilling."""
import datetime
import decimal
import math
import random
import sqlite3
import statistics
import struct
import unicodedata
from decimal import Decimal

from support import Case

SEEDS = range(2)
LANGUAGE_BYTES = {"utf-8": 0xFF, "cp1252": 0x03, "cp850": 0x02}
WORDS = ["oak", "Oak", "OAK", "òak", "élm", "elm", " elm", "ash tree", "ash trees", "yew", "ñ", "z"]


def stored(value, kind, width, decimals, encoding):
    if value is None:
        return b" " * width
    if kind == "N":
        return f"{value:{width}.{decimals}f}".encode()
    if kind == "L":
        return b"T" if value else b"F"
    return (value.replace("-", "") if kind == "D" else value).encode(encoding).ljust(width)


def dbf(fields, rows, encoding):
    """A dBASE III table, made without the tools. A field is (name, type, width, decimals)."""
    sizes = len(rows), 33 + 32 * len(fields), 1 + sum(field[2] for field in fields)
    header = struct.pack("<4BIHH17xB2x", 3, 124, 1, 1, *sizes, LANGUAGE_BYTES[encoding])
    for name, kind, width, decimals in fields:
        header += struct.pack("<11sc4xBB14x", name.encode(), kind.encode(), width, decimals)
    cells = lambda row: (stored(value, *field[1:], encoding) for value, field in zip(row, fields))
    return header + b"\r" + b"".join(b" " + b"".join(cells(row)) for row in rows) + b"\x1a"


def comparable(value):
    """A value of ours as SQLite has it. Amounts are short enough to be the same double."""
    return float(value) if isinstance(value, Decimal) else None if value == "" else value


def folded(text):
    return text and "".join(c for c in unicodedata.normalize("NFD", text.lower()) if not unicodedata.combining(c))


class Tables(Case):
    """Tables m and o, both as files and in a database. SQLite reads the rows, not our output."""

    def make_tables(self, seed):
        self.database = sqlite3.connect(":memory:")
        self.addCleanup(self.database.close)
        self.database.create_function("folded", 1, folded)
        self.database.create_function("root", 1, lambda square: square and math.sqrt(square))
        self.database.create_aggregate("stdev", 1, Deviation)
        self.random = random.Random(seed)
        encodings = self.random.sample(list(LANGUAGE_BYTES), 2)
        self.make_table("m", "", 5000, key_decimals=0, encoding=encodings[0])
        self.make_table("o", "2", 1000, key_decimals=2, encoding=encodings[1])

    def make_table(self, name, suffix, count, key_decimals, encoding):
        rng = self.random
        columns = [
            ("K", "N", 6 + key_decimals, key_decimals, lambda: rng.randint(-300, 900) + (key_decimals and rng.random() < 0.2) / 4),
            ("W", "C", 10 + key_decimals, 0, lambda: rng.choice(WORDS)),
            ("CODE", "C", 20, 0, lambda: rng.choice(WORDS) + str(rng.randrange(60))),
            ("DIGITS", "C", 6, 0, lambda: str(rng.randint(-99, 999))),
            ("DAY", "D", 8, 0, lambda: str(datetime.date(1999, 1, 1) + datetime.timedelta(rng.randrange(900)))),
            ("OK", "L", 1, 0, lambda: rng.random() < 0.5),
            ("AMOUNT", "N", 12, 2, lambda: rng.randint(-10**7, 10**9) / 100),
        ]
        fields = [(field[0] + suffix, *field[1:4]) for field in [("ID", "N", 5, 0), *columns]]
        rows = [[row, *(column[4]() if rng.random() > 0.04 else None for column in columns)] for row in range(count)]
        (self.folder / f"{name}.dbf").write_bytes(dbf(fields, rows, encoding))
        self.database.execute(f"create table {name} ({', '.join(field[0] for field in fields)})")
        self.database.executemany(f"insert into {name} values ({', '.join('?' * len(fields))})", rows)
        for key in ["K", "CODE", "DAY"]:
            self.database.execute(f"create index {name}_{key} on {name} ({key}{suffix})")

    def each_seed(self):
        for seed in SEEDS:
            self.make_tables(seed)
            yield seed

    def check(self, tool, arguments, query, agree=lambda ours, theirs: ours == theirs):
        expected = self.database.execute(query).fetchall()
        self.assertGreater(len(expected), 0, query)
        line = f"{tool} {arguments}"
        self.sh(f"{line} > held.dbf && {tool} -S 24K {arguments} | dbcat > spilled.dbf && cmp held.dbf spilled.dbf", SOURCE_DATE_EPOCH="0")
        found = [tuple(map(comparable, record.values())) for record in self.records("cat held.dbf")]
        for number, (ours, theirs) in enumerate(zip(found, expected), 1):
            if not agree(ours, theirs):
                self.fail(f"{line}: record {number} is {ours}, not {theirs}")
        self.assertEqual(len(found), len(expected), line)


class Deviation(list):
    def step(self, value):
        if value is not None:
            self.append(value)

    def finalize(self):
        return statistics.stdev(self) if len(self) > 1 else None


class Joins(Tables):
    KEYS = [["K"], ["CODE"], ["DAY", "OK"], ["W", "K"]]

    def each_key(self):
        for _ in self.each_seed():
            for names in self.KEYS:
                option = "-k " + ",".join(f"{name}={name}2" for name in names)
                yield names, option, " and ".join(f"{name} = {name}2" for name in names)

    def test_inner_left_and_full(self):
        for names, key, on in self.each_key():
            everything = ["ID", "K", "W", "CODE", "DIGITS", "DAY", "OK", "AMOUNT"]
            main = [f"coalesce({name}, {name}2)" if name in names else name for name in everything]
            shown = ", ".join(main + [f"{name}2" for name in everything if name not in names])
            first = f"ID2 = (select min(ID2) from o where {on})"
            unmatched = f"from o left join m on {on} where ID is null"
            for choice, condition in [("", on), ("--first", f"{on} and {first}")]:
                arguments = f"{key} {choice} m.dbf o.dbf"
                left = f"select {shown} from m left join o on {condition}"
                order = f"order by 1 nulls last, {len(everything) + 1}"
                self.check("dbjoin", arguments, f"select {shown} from m join o on {condition} {order}")
                self.check("dbjoin --left", arguments, f"{left} {order}")
                self.check("dbjoin --full", arguments, f"{left} union all select {shown} {unmatched} {order}")

    def test_semi_and_anti(self):
        for _, key, on in self.each_key():
            for option, test in [("--semi", "exists"), ("--anti", "not exists")]:
                query = f"select * from m where {test} (select 1 from o where {on}) order by ID"
                self.check("dbjoin", f"{key} {option} m.dbf o.dbf", query)

    def test_complete(self):
        for _ in self.each_seed():
            for by in ["", "OK"]:
                last = f"select max(ID) from m group by K{by and ', OK'}"
                present = f"select 1 from m as p where p.K = m.K and p.W = W2 {by and 'and p.OK is m.OK'}"
                query = f"""select ID, K, W, CODE, DIGITS, DAY, OK, AMOUNT from (
                    select *, -1 as place from m union all
                    select ID, K, W2, CODE, DIGITS, DAY, OK, AMOUNT, min(ID2) from m join o on K = K2
                    where ID in ({last}) and W2 is not null and not exists ({present}) group by ID, W2
                ) order by ID, place"""
                fields = f"--main-fields W --other-fields W2 {by and '--by OK'}"
                self.check("dbjoin", f"-k K=K2 --complete {fields} m.dbf o.dbf", query)


class Sorts(Tables):
    ORDERS = {
        "K": "K",
        "AMOUNT:r": "AMOUNT desc",
        "CODE": "CODE",
        "W:r,DAY": "W desc, DAY",
        "OK,DAY:r,K": "OK, DAY desc, K",
        "CODE:i": "folded(CODE)",
        "W:ir,K": "folded(W) desc, K",
        "DIGITS:n": "cast(DIGITS as integer)",
        "DIGITS:nr": "cast(DIGITS as integer) desc",
        "CODE:v": "rtrim(CODE, '0123456789') || '0', cast(substr(CODE, length(rtrim(CODE, '0123456789')) + 1) as integer)",
    }

    def test_stable_order_with_each_modifier(self):
        for _ in self.each_seed():
            for keys, order in self.ORDERS.items():
                self.check("dbsort", f"-k {keys} m.dbf", f"select * from m order by {order}, ID")

    def test_unique_and_top(self):
        for _ in self.each_seed():
            firsts = "select * from m where ID in (select min(ID) from m group by W, K) order by W, K"
            self.check("dbsort", "-u -k W,K m.dbf", firsts)
            self.check("dbsort", "--top 700 -k K:r m.dbf", "select * from m order by K desc, ID limit 700")


class Groups(Tables):
    KEYS = ["K", "OK", "CODE", "DAY,W"]

    def test_counts_extremes_and_exact_sums(self):
        cents = "sum(cast(round(AMOUNT * 100) as integer))"
        for _ in self.each_seed():
            for keys in self.KEYS:
                figures = f"count(AMOUNT), sum(AMOUNT is null), min(AMOUNT), max(AMOUNT), {cents} / 100.0"
                query = f"select {keys}, 'AMOUNT', {figures} from m group by {keys} order by {keys}"
                self.check("dbstat", f"--by {keys} -f AMOUNT --stats count,blanks,min,max,sum m.dbf", query)
                query = f"select {keys}, 'CODE', min(CODE), max(CODE) from m group by {keys} order by {keys}"
                self.check("dbstat", f"--by {keys} -f CODE --stats min,max m.dbf", query)

    def test_means_deviations_and_rms(self):
        def close(ours, theirs):
            near = lambda a, b: isinstance(a, float) and math.isclose(a, b, rel_tol=1e-12, abs_tol=1e-7)
            return all(a == b or near(a, b) for a, b in zip(ours, theirs, strict=True))

        for _ in self.each_seed():
            for keys in self.KEYS:
                figures = "avg(AMOUNT), stdev(AMOUNT), root(avg(AMOUNT * AMOUNT))"
                query = f"select {keys}, 'AMOUNT', {figures} from m group by {keys} order by {keys}"
                self.check("dbstat", f"--by {keys} -f AMOUNT --stats mean,stddev,rms m.dbf", query, close)

    def test_thesauri(self):
        for _ in self.each_seed():
            for keys in self.KEYS:
                query = f"select {keys}, count(*) from m group by {keys} order by {keys}"
                self.check("dbstat", f"--thesaurus {keys} m.dbf", query)
            query = "select cast(cast(K as integer) as text), count(*) from m group by 1 order by 1"
            self.check("dbstat", "--thesaurus K --as-text m.dbf", query)


class LongNumbers(Case):
    def test_statistics_agree_with_python_decimals(self):
        """SQLite has no numbers this long."""
        rng = random.Random(1)
        number = lambda: Decimal(f"{rng.randint(-10 ** rng.randint(1, 40), 10 ** rng.randint(1, 40))}e{rng.randint(-40, 20)}")
        groups = [[number() for _ in range(rng.randint(2, 6))] for _ in range(300)]
        rows = [[key, str(value)] for key, values in enumerate(groups) for value in values]
        table = dbf([("K", "N", 3, 0), ("X", "C", 60, 0)], rows, "utf-8")
        (self.folder / "t.dbf").write_bytes(table[:75] + b"F" + table[76:])
        with decimal.localcontext(decimal.Context(prec=300, rounding=decimal.ROUND_HALF_UP)):
            for found, values in zip(self.records("dbstat --by K t.dbf"), groups, strict=True):
                mean = (sum(values) / len(values)).quantize(found["MEAN"])
                self.assertEqual([found[name] for name in ["MIN", "MAX", "SUM", "MEAN"]], [min(values), max(values), sum(values), mean])
                rms = (sum(value * value for value in values) / len(values)).sqrt()
                for name, expected in [("STDDEV", statistics.stdev(values)), ("RMS", rms)]:
                    self.assertLess(abs(found[name] - expected), expected / 10**15 + Decimal("1e-40"))
