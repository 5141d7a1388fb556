"""dbpurge and dbedit against SQLite and exact fractions, on seeded random tables."""
import csv
import random
import sqlite3
from collections import defaultdict
from fractions import Fraction

from support import Case

SCHEMA = "N:N:6,A:N:4,B:N:7:2,T:C:9,D:D"
BUDGETS = ["1G", "16K"]


class Purge(Case):
    def setUp(self):
        super().setUp()
        self.random = random.Random(4)
        self.rows = [self.random_row(number) for number in range(1, 6001)]
        with open(self.folder / "t.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([list("NABTD"), *self.rows])
        self.sh(f"dbcat --schema {SCHEMA} t.csv -o t.dbf")
        self.database = sqlite3.connect(":memory:")
        self.addCleanup(self.database.close)
        self.database.execute("pragma case_sensitive_like = on")
        self.database.execute("create table t (N integer, A integer, B real, T text, D text)")
        self.database.executemany("insert into t values (?, ?, ?, ?, ?)", self.rows)

    def random_row(self, number):
        pick = self.random

        def or_blank(value):
            return None if pick.random() < 0.1 else value

        # Quarters are exact in SQLite's doubles too.
        amount = pick.randint(-40, 400) / 4
        text = "".join(pick.choices("abAé", k=pick.randint(0, 3)))
        return number, or_blank(pick.randint(-9, 40)), or_blank(amount), text, or_blank(self.random_day())

    def random_day(self):
        return f"2024-0{self.random.randint(1, 3)}-1{self.random.randint(0, 9)}"

    def random_condition(self, depth):
        pick = self.random
        if depth:
            left, right = self.random_condition(depth - 1), self.random_condition(pick.randrange(depth))
            return pick.choice([f"{left} and {right}", f"{left} or {right}", f"not ({left} or {right})"])
        relation, negation = pick.choice(["=", "<>", "<", "<=", ">", ">="]), pick.choice(["", "not"])
        number, text = pick.randint(-5, 40), "".join(pick.choices("abAé", k=pick.randint(0, 2)))
        listed = ", ".join(map(str, pick.sample(range(-9, 40), pick.randint(1, 9))))
        return pick.choice([
            f"A {relation} {number}",
            f"{number}.25 {relation} B",
            f"A * 2 - B {relation} abs(A % 7) + {number}",
            f"T {relation} '{text}'",
            f"D {relation} '{self.random_day()}'",
            f"A {negation} in ({listed})",
            f"B {negation} between A and {number + 30}",
            f"T {negation} like '{pick.choice('%_')}{text}%'",
            f"{pick.choice('ABD')} is {negation} null",
            f"length(T) + instr(T, 'b') {relation} coalesce(A, 2)",
            f"substr(T || 'ab', 2, 2) {relation} replace('{text}', 'A', 'bb')",
            f"case when A > B then A else round(B) end {relation} {number}",
        ])

    def kept(self, line, **variables):
        return [int(number) for number in self.sh(f"{line} | dbtab /f1", **variables).split()]

    def selected(self, query):
        return [number for (number,) in self.database.execute(f"{query} order by 1")]

    def test_conditions(self):
        for _ in range(80):
            condition = self.random_condition(self.random.randrange(4))
            with self.subTest(condition):
                true = self.selected(f"select N from t where {condition}")
                self.assertEqual(self.kept('dbpurge --unless "$C" t.dbf', C=condition), true)
                rest = self.selected(f"select N from t where ({condition}) is not true")
                self.assertEqual(self.kept('dbpurge --where "$C" t.dbf', C=condition), rest)

    def test_duplicates(self):
        for keys in ["A", "T", "B,T", "D,A", "A,B,T,D"]:
            for option, survivor in [("", "min"), ("--last", "max")]:
                wanted = self.selected(f"select {survivor}(N) from t group by {keys}")
                for budget in BUDGETS:
                    with self.subTest(keys=keys, option=option, budget=budget):
                        purge = f"dbpurge --duplicates={keys} {option} -S {budget}"
                        self.assertEqual(self.kept(f"{purge} t.dbf"), wanted)
                        self.assertEqual(self.kept(f"cat t.dbf | {purge}"), wanted)

    def test_set(self):
        assignments, condition = "B = B * 2 - A, A = length(T), T = T || coalesce(A, 0)", "D < '2024-03-01'"
        self.database.execute(f"update t set {assignments} where {condition}")
        found = self.records(f'dbedit set "{assignments}" --where "{condition}" t.dbf')
        self.assertEqual([tuple(row.values()) for row in found], list(self.database.execute("select * from t")))

    def test_percentages_add_up_by_largest_remainders(self):
        groups, wanted = defaultdict(list), {}
        for number, key, part, _, _ in self.rows:
            if part is not None:
                groups[key].append((number, Fraction(part)))
        for members in groups.values():
            total = sum(part for _, part in members)
            exact = {number: part * 10000 / total for number, part in members}
            ranked = sorted(exact, key=lambda number: -(exact[number] % 1))
            left = 10000 - sum(share // 1 for share in exact.values())
            wanted |= {number: exact[number] // 1 + (rank < left) for rank, number in enumerate(ranked)}
        for budget in BUDGETS:
            found = self.records(f"dbedit percent B B sum --by A -S {budget} t.dbf")
            self.assertEqual({row["N"]: row["B"] * 100 for row in found if row["B"] is not None}, wanted)
