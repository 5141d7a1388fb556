"""SQLite files against Python's sqlite3, and GeoPackages against GDAL."""
import contextlib
import json
import random
import sqlite3
import struct
from decimal import Decimal

import pyogrio
import pyogrio.raw
import shapely

from support import SHARED, Case, needs_corpus


class Databases(Case):
    def sql(self, file, query, rows=None):
        with contextlib.closing(sqlite3.connect(self.folder / file)) as database, database:
            if rows is not None:
                return database.executemany(query, rows)
            return database.executescript(query) if ";" in query else database.execute(query).fetchall()

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}


class Sqlite(Databases):
    def test_seeded_values_of_every_type_come_back_the_same(self):
        rng = random.Random(1)
        double = lambda: struct.unpack("d", struct.pack("Q", rng.getrandbits(62) | rng.getrandbits(1) << 63))[0]
        text = lambda: "".join(rng.choices("a é'\"\t\n\r\x00漢😀0", k=rng.choice([0, 1, 5, 300])))
        columns = {
            "i INTEGER": lambda: rng.choice([rng.randint(-2**63, 2**63 - 1), 0, -2**63]),
            "r REAL": lambda: rng.choice([double(), 0.1, 1e22, 5e-324, 3.0]),
            "far REAL": lambda: rng.choice([float("inf"), float("-inf"), 1.5]),
            "price DECIMAL(9,2)": lambda: rng.randint(-10**6, 10**6) / 100,
            "t TEXT": text,
            "code VARCHAR(5)": lambda: rng.choice(["007", "1e5", "", " ", "x "]),
            "b BLOB": lambda: rng.randbytes(rng.choice([0, 3, 400])),
            "day DATE": lambda: f"{rng.randint(1, 9999):04}-02-28",
            "moment DATETIME": lambda: rng.choice(["2024-02-29 23:59:59.999", "1970-01-01 00:00:00"]),
            "utc DATETIME": lambda: "2024-02-29T23:59:59.000Z",
            "flag BOOLEAN": lambda: rng.randint(0, 1),
            "untyped": lambda: rng.randint(0, 9),
        }
        rows = [tuple(make() if rng.random() > 0.1 else None for make in columns.values()) for _ in range(3000)]
        self.sql("a.sqlite", f"create table t ({', '.join(columns)})")
        self.sql("a.sqlite", f"insert into t values ({', '.join('?' * len(columns))})", rows)
        self.sh("dbcat a.sqlite | dbcat -o b.sqlite")
        for wanted, found in zip(rows, self.sql("b.sqlite", "select * from b"), strict=True):
            self.assertEqual(found, wanted)

    def test_cells_that_defy_their_column_are_kept(self):
        self.sql("a.db", "create table t (n INTEGER, d DATE); insert into t values (1, 'soon'), ('n/a', '2020-01-02'), (2.5, NULL);")
        self.assertEqual(self.records("dbcat a.db"), [{"n": "1", "d": "soon"}, {"n": "n/a", "d": "2020-01-02"}, {"n": "2.5", "d": None}])

    def test_a_table_is_replaced_and_all_else_is_kept(self):
        self.sql("shop.db", """
            create table shop (id INTEGER PRIMARY KEY, old); insert into shop values (1, 'x');
            create index by_id on shop (id); create index by_old on shop (old);
            create table child (id REFERENCES shop ON DELETE CASCADE); insert into child values (1);
            create view seen as select id from shop;""")
        done = self.run_line("printf 'id,v\\n2,y\\n1,z\\n' | dbcat -o shop.db")
        self.assertIn(b"the index 'by_old' does not suit the new table", done.stderr)
        self.assertEqual(self.sql("shop.db", "select name from sqlite_master order by 1"), [("by_id",), ("child",), ("seen",), ("shop",)])
        self.assertEqual(self.sql("shop.db", "select * from child join shop using (id)"), [(1, "z")])
        self.assertEqual(self.sh("dbsort -k id --sheet seen shop.db | dbtab"), "1\n2\n")

    def test_a_key_follows_while_it_holds_and_leaves_the_order_alone(self):
        self.sql("a.db", "create table t (id INTEGER PRIMARY KEY, v TEXT); insert into t values (1, 'b'), (2, 'a');")
        self.sh("dbsort -k v a.db -o b.db; dbcat a.db a.db -o c.db")
        self.assertEqual(self.sql("b.db", "select * from b"), [(2, "a"), (1, "b")])
        self.assertEqual(self.sql("b.db", "select name from pragma_table_info('b') where pk"), [("id",)])
        self.assertEqual(self.sql("c.db", "select count(*) from c"), [(4,)])

    def test_reading_leaves_no_trace_and_sees_a_log_in_use(self):
        self.sql("a.db", "pragma journal_mode = wal; create table t (v); insert into t values (1);")
        before = self.files()
        self.assertEqual(self.sh("dbtab a.db"), "1\n")
        self.assertEqual(self.files(), before)
        with contextlib.closing(sqlite3.connect(self.folder / "a.db", isolation_level=None)) as other:
            other.execute("insert into t values (2)")
            self.assertEqual(self.sh("dbtab a.db"), "1\n2\n")
            self.sh("printf 'w\\n3\\n' | dbcat -o a.db")
            self.assertEqual(other.execute("select * from a").fetchall(), [(3,)])

    def test_a_full_disk_leaves_the_old_rows(self):
        self.sql("t.db", "create table t (v); insert into t values ('old');")
        (self.folder / "big.csv").write_text("v\n" + "\n".join(f"row {n:0>200}" for n in range(30000)))
        self.sh("dbcat big.csv -o big.dbf")
        self.assertEqual(self.run_line("ulimit -f 1000; dbconv big.dbf -o t.db").returncode, 1)
        self.assertEqual(self.sql("t.db", "select * from t"), [("old",)])


class GeoPackage(Databases):
    SHAPES = ["POINT Z (1 2 3)", "LINESTRING Z (0 0 1, 1 0.1 2)", "MULTIPOLYGON Z (((0 0 0, 4 0 0, 4 4 0, 0 0 0), (2 1 0, 3 1 0, 3 2 0, 2 1 0)))"]

    def layer(self, file, **options):
        meta, _, shapes, fields = pyogrio.raw.read(self.folder / file, datetime_as_string=True, **options)
        wkt = None if shapes is None else list(shapely.to_wkt(shapely.from_wkb(shapes), rounding_precision=-1))
        return meta["crs"], wkt, {name: list(values) for name, values in zip(meta["fields"], fields)}

    def from_gdal(self, options="-nln roads"):
        feature = lambda number, shape: {
            "type": "Feature", "geometry": shape and json.loads(shapely.to_geojson(shapely.from_wkt(shape))),
            "properties": {"n": number, "big": 2**40, "name": "Vallès", "x": 0.1, "ok": True, "day": "2024-02-29", "at": "2024-02-29T10:00:00Z"},
        }
        features = [feature(*pair) for pair in enumerate([*self.SHAPES, None])]
        (self.folder / "in.json").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        self.sh(f"ogr2ogr -a_srs EPSG:25831 {options} gdal.gpkg in.json")

    def test_a_layer_of_gdal_comes_back_the_same(self):
        self.from_gdal()
        self.sh("dbcat gdal.gpkg -o ours.gpkg")
        self.assertEqual(self.layer("ours.gpkg"), self.layer("gdal.gpkg"))
        self.assertEqual(self.layer("ours.gpkg")[0], "EPSG:25831")
        types = [list(pyogrio.read_info(self.folder / file)["dtypes"]) for file in ["ours.gpkg", "gdal.gpkg"]]
        self.assertEqual(types[0], types[1])

    def test_a_layer_is_replaced_with_its_index_and_others_are_kept(self):
        self.from_gdal()
        self.from_gdal("-update -nln gdal")
        self.sh("printf 'fid,WKT\\n7,POINT(5 6)\\n' | dbcat -o gdal.gpkg; printf 'k\\n1\\n' | dbconv --title plain -o gdal.gpkg")
        self.assertEqual(self.layer("gdal.gpkg", layer="gdal", bbox=(4, 4, 7, 7))[1], ["POINT (5 6)"])
        self.assertEqual(len(self.layer("gdal.gpkg", layer="roads")[1]), 4)
        self.assertEqual(self.layer("gdal.gpkg", layer="plain")[2], {"k": [1]})
        self.assertEqual(self.records("dbcat gdal.gpkg"), [{"fid": 7, "WKT": "POINT (5 6)"}])
        self.assertEqual(self.sql("gdal.gpkg", "select name from sqlite_master where name like 'rtree_gdal%'"), [])
        self.assertEqual(self.sql("gdal.gpkg", "pragma foreign_key_check"), [])

    def test_a_system_without_a_code_keeps_its_definition(self):
        self.from_gdal()
        self.sh("ogr2ogr -a_srs '+proj=laea +lat_0=41.3 +lon_0=1.7 +ellps=GRS80' own.gpkg gdal.gpkg; dbcat own.gpkg -o ours.gpkg")
        self.assertIn('"latitude_of_center",41.3', self.layer("ours.gpkg")[0])

    def test_the_doubles_of_a_shapefile_stay_numbers(self):
        (self.folder / "in.csv").write_text('x,WKT\n21496.99,POINT(1 2)\n')
        self.sh("ogr2ogr -oo AUTODETECT_TYPE=YES -select x a.shp in.csv; dbcat a.shp -o a.gpkg")
        self.assertNotEqual(self.records("dbcat a.dbf")[0]["x"], Decimal("21496.99"))
        self.assertEqual(self.layer("a.gpkg")[2], {"x": [21496.99]})

    @needs_corpus
    def test_a_real_file(self):
        real = SHARED / "samples/gis/nc.gpkg"
        self.sh(f"dbcat {real} -o ours.gpkg")
        self.assertEqual(self.layer("ours.gpkg"), self.layer(real))
