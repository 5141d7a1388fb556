"""Flattened MiraMon links against joins that SQLite makes of what dbfread reads."""
import sqlite3
from decimal import Decimal

import dbfread

from support import SHARED, TOOLS, Case, needs_corpus


def plain(value):
    """A value from either side, in a form that SQLite keeps."""
    if isinstance(value, Decimal):
        return float(value)
    return value.isoformat() if hasattr(value, "isoformat") else value


class Links(Case):
    def load(self, database, name, path):
        table = dbfread.DBF(path, encoding="cp1252")
        database.execute(f"create table {name} ({', '.join(table.field_names)})")
        places = ", ".join("?" * len(table.field_names))
        database.executemany(f"insert into {name} values ({places})", ([*map(plain, row.values())] for row in table))
        return table.field_names

    def flattened(self, table):
        return [tuple(map(plain, record.values())) for record in self.records(f"dbjoin --rel '{table}'")]

    @needs_corpus
    def test_monumental_trees(self):
        folder = SHARED / "corpus/miramon/Points/MonumentalTrees"
        database = sqlite3.connect(":memory:")
        self.addCleanup(database.close)
        self.load(database, "trees", folder / "ArbresMonumentalsT.dbf")
        _key, label = self.load(database, "kinds", folder / "Tesaurus_MenaDeclaracio.dbf")
        query = f"select trees.*, kinds.{label} from trees left join kinds using (MENA_DECLA) order by trees.rowid"
        expected = database.execute(query).fetchall()
        self.assertTrue(any(row[-1] for row in expected))
        self.assertEqual(self.flattened(folder / "ArbresMonumentalsT.dbf"), expected)

    def test_links_into_a_database(self):
        self.assertTrue((TOOLS / "dbodbc").exists(), "dbodbc has not been built")
        database = sqlite3.connect(self.folder / "survey.sqlite")
        database.executescript("""
            create table visits (well integer, depth integer);
            insert into visits values (2, 40), (1, 12), (2, 41), (9, 99);""")
        database.close()
        self.sh("dbcat -o wells.dbf", feed=b"ID,NAME\n1,north\n2,south\n3,dry\n")
        link = "[TAULA_PRINCIPAL:ID]\nIndexsJoinTaula=V\nJoinTaula_V=V\n[TAULA_V]\nODBC_File=survey.sqlite\nAssociatRel=well\n"
        for rows, expected in [
            ("ODBC_Table=visits\nTipusRelacio=RELACIO_1_N", [(1, "north", 12), (2, "south", 40), (2, "south", 41), (3, "dry", None)]),
            ("ODBC_SQL=select * from visits\nODBC_SQL_2=order by depth desc\nTipusRelacio=RELACIO_1_1", [(1, "north", 12), (2, "south", 41), (3, "dry", None)]),
        ]:
            (self.folder / "wells.rel").write_text(link + rows + "\n")
            self.assertEqual(self.flattened("wells.dbf"), expected)
        (self.folder / "wells.rel").write_text(link + "ODBC_Table=absent\n")
        self.assertEqual(self.run_line("dbjoin --rel wells.dbf -o flat.dbf").returncode, 1)
        self.assertFalse((self.folder / "flat.dbf").exists())
