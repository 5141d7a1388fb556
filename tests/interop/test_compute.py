"""Aggregates, running functions, patterns and date formats agree with DuckDB and Python, in memory and spilled."""
import csv
import datetime
import random
import re
import shlex

import duckdb
from answers import Answers

WORDS = ["Crème brûlée", "ΟΔΟΣ 12", "οδος-7", "Жук, жук", "naïve_2", "東京 1964", "ab-12-345", "ÉTÉ", ""]
MEMORIES = ["1G", "20K"]


class Compute(Answers):
    def setUp(self):
        super().setUp()
        draw = random.Random(1)
        sometimes = lambda value: value if draw.random() < 0.8 else ""
        with open(self.folder / "t.csv", "w", newline="") as file:
            table = csv.writer(file)
            table.writerow("igpqtd")
            for number in range(12_000):
                moment = datetime.datetime(1990, 1, 1) + datetime.timedelta(seconds=draw.randrange(1_200_000_000))
                table.writerow([number, sometimes(int(draw.expovariate(0.01))), sometimes(f"{draw.uniform(-50, 500):.2f}"),
                                sometimes(draw.randint(1, 9)), draw.choice(WORDS), sometimes(moment.isoformat())])
        self.database = duckdb.connect()
        self.database.read_csv(str(self.folder / "t.csv"), dtype={"p": "decimal(9, 2)"}).to_table("t")

    def test_aggregates(self):
        pairs = {
            "count()": "count(*)", "count(t)": "count(t)", "sum(p * q - 0.125)": "sum(p * q - 0.125)", "sum(p / q)": "sum(p / q)",
            "mean(p)": "avg(p)", "stddev(p * q)": "stddev_samp(p * q)", "min(t)": "min(t)", "max(t || q)": "max(nullif(rtrim(concat(t, q)), ''))",
            "max(d)": "max(d)", "median(p)": "median(p::double)", "quantile(p * q, 0.37)": "quantile_cont((p * q)::double, 0.37)",
            "distinct(t)": "count(distinct t)", "distinct(q % 3)": "count(distinct q % 3)",
            "first(t)": "arg_min(t, i)", "last(p + 1)": "arg_max(p + 1, i)",
            "mode(q)": "(select q from t u where u.g is not distinct from t.g and q not null group by q order by count(*) desc, q limit 1)",
        }
        for memory in MEMORIES:
            self.assert_answers(f"dbstat -S {memory} --by g --compute {assignments(pairs)} t.csv", self.database,
                                f"select g, {', '.join(pairs.values())} from t group by g order by g nulls first")

    def test_running_functions(self):
        pairs = {"row_number()": "row_number()", "lag(t)": "lag(t)", "lag(d, 3)": "lag(d, 3)",
                 "running_sum(p * q)": "sum(p * q)", "fill_down(p)": "last_value(p ignore nulls)"}
        windows = ", ".join(f"{call} over (partition by g order by i)" for call in pairs.values())
        for memory in MEMORIES:
            self.assert_answers(f"dbedit add -S {memory} --by g {assignments(pairs)} t.csv", self.database, f"select *, {windows} from t order by i")

    def test_date_formats(self):
        form = "%A %-d %b %Y, day %j, %I:%M:%S %p"
        pairs = {f"format_date(d, '{form}')": f"strftime(d, '{form}')", "add_seconds(d, q * 4000)": "d + to_seconds(q * 4000)",
                 "parse_date(format_date(d, '%d.%m.%y %H%M'), '%d.%m.%y %H%M')": "date_trunc('minute', d)"}
        self.assert_answers(f"dbedit add --rows 1..500 {assignments(pairs)} t.csv | dbcat --rows 1..500", self.database,
                            f"select *, {', '.join(pairs.values())} from t where i < 500 order by i")

    def test_patterns(self):
        patterns = [r"\w+", r"\W+", r"[^\W\d]+", r"\S\s", r"(?i)οδος", r"(?i)[а-я]{2}", r"(?i)é.", r"\d+$", r"^.{3}", r"[^a-zé]+?"]
        calls = [f"regex_replace(t, '{pattern}', '<$0>')" for pattern in patterns]
        (self.folder / "w.csv").write_text("n\tt\n" + "".join(f"1\t{word}\n" for word in WORDS))
        ours = [list(record.values())[2:] for record in self.records(f"dbedit add {assignments(calls)} w.csv")]
        self.assertEqual(ours, [[re.sub(pattern, r"<\g<0>>", word) for pattern in patterns] for word in WORDS])


def assignments(expressions):
    return shlex.quote(", ".join(f"x{number} = {expression}" for number, expression in enumerate(expressions)))
