"""What dbfill writes, as SQLite, Python's csv module and dbfread take it."""
import csv
import datetime
import sqlite3

from dbfread import DBF

from support import PROJECT, SHARED, Case, needs_corpus

EXAMPLES = PROJECT / "man/examples"
SCHOOL_SCHEMA = """
    pragma foreign_keys = on;
    create table schools (id text primary key, town text not null, note text);
    create table rooms (id integer primary key, school text not null references schools, use text, seats integer);
    create table lockers (code text primary key, room integer not null references rooms, combination text);
"""


class Fill(Case):
    def test_three_levels_load_into_sqlite_with_foreign_keys_enforced(self):
        self.sh(f"dbfill -w -n 5000 {EXAMPLES}/school.fill")
        database = sqlite3.connect(":memory:")
        self.addCleanup(database.close)
        database.executescript(SCHOOL_SCHEMA)
        lines = (self.folder / "schools.txt").read_text("utf-8").splitlines()
        database.executemany("insert into schools values (?, ?, ?)", [(line[:8], line[8:20], line[20:]) for line in lines])
        for table, places in ("rooms", "?, ?, ?, ?"), ("lockers", "?, ?, ?"):
            rows = csv.reader((self.folder / f"{table}.csv").read_text("utf-8").splitlines())
            database.executemany(f"insert into {table} values ({places})", rows)

        def answer(query):
            return database.execute(query).fetchall()

        self.assertEqual(answer("select count(distinct school) from rooms"), [(5000,)])
        self.assertEqual(answer("select distinct use from rooms join lockers on room = rooms.id"), [("Classroom",)])
        self.assertEqual(answer("select id from rooms where use = 'Classroom' except select room from lockers"), [])
        with self.assertRaises(sqlite3.IntegrityError):
            database.execute("insert into lockers values ('orphan', -1, '')")

    def test_dbfread_sees_typed_values_that_add_up(self):
        self.sh(f"dbfill -w {EXAMPLES}/sales.fill")
        items, sales = (list(DBF(self.folder / name, encoding="utf-8")) for name in ("items.dbf", "sales.dbf"))
        self.assertEqual((len({item["SKU"] for item in items}), len(sales)), (200, 1000))
        self.assertLessEqual({sale["SKU"] for sale in sales}, {item["SKU"] for item in items})
        for sale in sales:
            self.assertAlmostEqual(sale["TOTAL"], sale["UNITS"] * sale["PRICE"])
            self.assertEqual(sale["DUE"], None if sale["PAID"] else sale["SOLD"] + datetime.timedelta(30))

    def test_free_text_survives_the_comma_form(self):
        (self.folder / "s.fill").write_text(
            "DB-FILL VERSION 1\n@RANDOM SEED, 1\n@DATA BASE, t, t.csv\n@FIELD KEY, A, 40, TEXT;;FREE;M\n@GENERATE, t; 2000"
        )
        rows = csv.reader(self.sh("dbfill --text s.fill").splitlines(), strict=True)
        self.assertEqual(list(rows), [[record["A"]] for record in self.records("dbfill s.fill")])

    @needs_corpus
    def test_every_readable_table_of_the_corpus_can_be_imitated(self):
        imitated = 0
        for table in sorted((SHARED / "corpus").rglob("*.[dD][bB][fF]")):
            original = self.run_line('dbtab --to csv "$TABLE"', TABLE=str(table))
            heading = original.stdout.decode().partition("\n")[0]
            if original.returncode == 0 and heading.strip('"'):
                with self.subTest(table=table):
                    copy = self.sh('dbfill --like "$TABLE" | dbfill - | dbtab --to csv', TABLE=str(table))
                    self.assertEqual(*(len(next(csv.reader([line]))) for line in (heading, copy.partition("\n")[0])))
                    imitated += 1
        self.assertGreater(imitated, 0)
