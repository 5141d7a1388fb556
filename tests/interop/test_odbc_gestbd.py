"""GestBD's procedures 3 and 20, on PostgreSQL and SQLite."""
import datetime

import dbfread

import postgres
import test_odbc


class Procedures(test_odbc.DatabaseCase):
    script = """
        CREATE TABLE wells (id int PRIMARY KEY, "Site name" varchar(20), depth numeric(6,2), seen timestamp);
        INSERT INTO wells VALUES (1, 'Font Vella é', 12.5, '1997-01-31 08:30'), (2, NULL, NULL, NULL), (3, '', 90, NULL);
        CREATE VIEW deep AS SELECT id, date '2001-02-03' AS day FROM wells WHERE depth > 50"""

    def dbase_iii(self, name):
        table = dbfread.DBF(self.folder / name, encoding="utf-8")
        self.assertEqual(table.header.dbversion, 3)
        return [list(row.values()) for row in table]

    def test_3_writes_a_table_a_view_or_a_query_as_dbase_iii(self):
        self.sh("gestbd 20 lite.db pg.dsn wells wells && gestbd 20 lite.db pg.dsn deep deep")
        for source in ["pg.dsn", "lite.db"]:
            with self.subTest(source):
                self.sh(f"gestbd 3 q.dbf {source} 'SELECT id, ¨Site name¨ AS site, depth, seen FROM wells ORDER BY id'")
                self.assertEqual(self.dbase_iii("q.dbf"), [[1, "Font Vella é", 12.5, "1997-01-31 08:30:00"], [2, "", None, ""], [3, "", 90, ""]])
                self.sh(f"rm -f DEEP.dbf && gestbd 3 {source} DEEP")
                self.assertEqual(self.dbase_iii("DEEP.dbf"), [[3, datetime.date(2001, 2, 3)]])
                self.sh(f"gestbd 3 {source} wells all.dbf")
                self.assertEqual([row["Site name"] for row in self.records("cat all.dbf")], ["Font Vella é", "", ""])

    def test_20_keeps_values_types_and_the_key_there_and_back(self):
        self.sh("gestbd 20 lite.db pg.dsn wells copy && gestbd 20 pg.dsn lite.db copy back")
        self.assertEqual(self.lite('SELECT "Site name" FROM copy ORDER BY id'), [("Font Vella é",), (None,), ("",)])
        self.assert_same_rows("wells", "back")
        self.assertEqual(self.structure("wells"), self.structure("back"))

    def test_20_takes_a_query_and_a_password_in_a_connection_string(self):
        source = self.pg.connection_string(PWD="{" + postgres.PASSWORD + "}")
        self.sh(f"env -u DBODBC_PASSWORD -u PGPASSWORD gestbd 20 lite.db '{source}' 'select*from ¨wells¨ where id = 3' one")
        self.assertEqual(self.lite("SELECT id, depth FROM one"), [(3, 90)])

    def test_20_replaces_no_table_and_makes_none_if_reading_fails(self):
        self.fails("gestbd 20 pg.dsn pg.dsn deep wells", "already")
        self.assertEqual(self.pg.sql("SELECT count(*) FROM wells"), "3")
        self.fails("gestbd 20 new.db pg.dsn wels copy", "did you mean 'wells'")
        self.assertFalse((self.folder / "new.db").exists())

    def test_20_passes_on_truncate(self):
        self.sh("gestbd --truncate 20 lite.db pg.dsn 'SELECT 0.12345678901234567890 AS n' t")
        self.assertEqual(self.lite("SELECT typeof(n) FROM t"), [("real",)])
