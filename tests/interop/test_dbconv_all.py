"""Whole applications arrive in PostgreSQL, MariaDB and SQLite, with their keys enforced."""
import contextlib
import shutil
import sqlite3
import zipfile

import dbfread
import mariadb
import openpyxl
import postgres
from support import SHARED, Case, needs_corpus
from test_sqlite import dbf

NORTHWIND = SHARED / "samples/northwind"


class Sqlite:
    def __init__(self, path):
        self.path = path

    def sql(self, query):
        with contextlib.closing(sqlite3.connect(self.path)) as database:
            database.execute("pragma foreign_keys = on")
            try:
                with database:
                    return "\n".join("|".join(map(str, row)) for row in database.execute(query))
            except sqlite3.IntegrityError as error:
                raise RuntimeError(error) from None


class All(Case):
    def into_postgres(self, source, script="postgres"):
        database = postgres.shared_cluster().new_database()
        database.sql(self.sh(f"dbconv --all {source} --to {script}"))
        return database

    def into_sqlite(self, source):
        self.sh(f"dbconv --all {source} -o all.sqlite")
        return Sqlite(self.folder / "all.sqlite")

    def into_mariadb(self, source):
        database = mariadb.shared_server().new_database()
        database.sql(self.sh(f"dbconv --all {source} --to mysql"))
        return database

    def assert_refused(self, database, statement, reason):
        with self.assertRaisesRegex(RuntimeError, f"(?i){reason}"):
            database.sql(statement)

    def test_a_folder_of_our_own(self):
        (self.folder / "app").mkdir()
        tables = {
            "bills": ([("id", "N", 4, 0), ("custno", "C", 6, 0), ("item_id", "N", 12, 0), ("amount", "N", 8, 2)],
                      [[2, "a", 7, 1.25], [1, "", 8, 2.5], [3, "A", None, 0.1]]),
            "clients": ([("custno", "C", 3, 0), ("name", "C", 9, 0)], [["a", "Núria"], ["A", "O'Neil\\"]]),
            "items": ([("id", "N", 3, 0), ("made", "D", 8, 0)], [[7, "1999-12-31"], [8, None]]),
        }
        for name, (fields, rows) in tables.items():
            (self.folder / f"app/{name}.dbf").write_bytes(dbf(fields, rows, "cp850"))
        databases = [self.into_postgres("app"), self.into_postgres("app", "sql"), self.into_mariadb("app"), self.into_sqlite("app")]
        for number, database in enumerate(databases):
            with self.subTest(number):
                joined = "select name, made, amount from bills join clients using (custno) join items on items.id = item_id"
                self.assertEqual(database.sql(joined), "Núria|1999-12-31|1.25")
                self.assertEqual(database.sql("select id from bills where custno is null"), "1")
                self.assert_refused(database, "insert into bills (id, custno) values (4, 'zz')", "foreign key")
                self.assert_refused(database, "delete from items where id = 8", "foreign key")
                self.assert_refused(database, "insert into clients (custno) values ('a')", "unique|duplicate")

    def test_a_database_keeps_its_own_keys_though_they_go_in_a_circle(self):
        with contextlib.closing(sqlite3.connect(self.folder / "in.db")) as database:
            database.executescript("""
                create table a (k TEXT PRIMARY KEY, first_b INT REFERENCES b);
                create table b (n INTEGER PRIMARY KEY, owner TEXT REFERENCES a (k), lost INT REFERENCES b (n));
                insert into a values ('x', 1); insert into b values (1, 'x', 99);""")
        database = self.into_postgres("in.db")
        keys = "select conrelid::regclass || '>' || confrelid::regclass from pg_constraint where contype = 'f' order by 1"
        self.assertEqual(database.sql(keys), "a>b\nb>a")
        self.assertEqual(database.sql("select * from b"), "1|x|99")

    def test_a_workbook_with_an_empty_sheet(self):
        book = openpyxl.Workbook()
        for row in ["id", "v"], [1, "x"]:
            book.active.append(row)
        book.active.title = "Wells"
        book.create_sheet("Unused")
        book.save(self.folder / "in.xlsx")
        database = self.into_sqlite("in.xlsx")
        self.assertEqual(database.sql("select name from sqlite_master where type = 'table'"), "Wells")
        self.assertEqual(database.sql("select * from wells"), "1|x")

    def test_no_member_of_an_archive_leaves_its_folder(self):
        (self.folder / "tmp").mkdir()
        with zipfile.ZipFile(self.folder / "in.zip", "w") as archive:
            for name in "../up.csv", f"{self.folder}/rooted.csv":
                archive.writestr(zipfile.ZipInfo(name), "k,v\n1,x\n")
        self.sh("dbconv --all in.zip --to csv -o out/", TMPDIR=str(self.folder / "tmp"))
        found = sorted(str(path.relative_to(self.folder)) for path in self.folder.rglob("*.csv"))
        self.assertEqual(found, ["out/rooted.csv", "out/up.csv"])

    @needs_corpus
    def test_northwind(self):
        database = self.into_postgres(NORTHWIND / "northwind.dbc")
        names = database.sql("select tablename from pg_tables where schemaname = 'public'").split()
        self.assertEqual(len(names), 13)
        for name in names:
            live = dbfread.DBF(NORTHWIND / f"{name.lower()}.dbf", raw=True)
            self.assertEqual(database.sql(f'select count(*) from "{name}"'), str(len(live)), name)
        pictures = [bytes(record["PICTURE"]).hex() for record in dbfread.DBF(NORTHWIND / "categories.dbf")]
        self.assertEqual(database.sql("""select encode(picture, 'hex') from "Categories" order by categoryid""").split(), pictures)
        self.assertEqual(database.sql("""select companyname from "Customers" where customerid = 'BOLID'"""), "Bólido Comidas preparadas")
        self.assert_refused(database, 'delete from "Products" where productid = 11', "foreign key")
        self.assert_refused(database, 'update "Orders" set shipvia = 9', "foreign key")
        self.assert_refused(database, 'insert into "OrderDetails" (orderid, productid) values (10248, 11)', "duplicate")

    @needs_corpus
    def test_northwind_in_a_zip(self):
        shutil.make_archive(self.folder / "app", "zip", NORTHWIND.parent, "northwind")
        database = self.into_mariadb("app.zip")
        self.assertEqual(database.sql("select count(companyname) from OrderDetails join Orders using (orderid) join Customers using (customerid)"), "2155")
        self.assert_refused(database, "delete from Products where productid = 11", "foreign key")
