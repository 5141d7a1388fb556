"""dbodbc, bdgeomet and sdomm on spatial databases. GDAL reads the layers that they write.

No Oracle server takes part. PostGIS stands in for it, under Oracle's names, and gets Oracle's SQL.
"""
import configparser
import socket
import socketserver
import threading

import pyogrio
import pyogrio.raw
import shapely

import postgres
import test_odbc

POSTGIS = """
CREATE EXTENSION postgis;
CREATE TABLE plots (id int PRIMARY KEY, crop text, outline geometry(Polygon, 25831));
INSERT INTO plots VALUES
    (1, 'vinya', 'SRID=25831;POLYGON((0 0, 10 0, 10 10, 0 10, 0 0))'),
    (2, 'ordi', 'SRID=25831;POLYGON((10 0, 30 0, 30 10, 10 10, 10 0))');
CREATE TABLE wells (name text, place geography(PointZ), bore geometry);
INSERT INTO wells VALUES ('pou', 'POINT Z (2.1234567890123457 41.5 120)', 'SRID=3857;LINESTRING(0 0, 1 1)'), ('sec', NULL, NULL);
"""

ORACLE = """
CREATE SCHEMA postgis; CREATE EXTENSION postgis SCHEMA postgis;
CREATE SCHEMA "GIS"; CREATE SCHEMA sdo_util; CREATE SCHEMA sdo_cs;
CREATE TYPE sdo_dim_element AS (sdo_dimname text, sdo_lb numeric, sdo_ub numeric, sdo_tolerance numeric);
CREATE TABLE all_sdo_geom_metadata (owner text, table_name text, column_name text, diminfo sdo_dim_element[], srid numeric);
CREATE VIEW dual AS SELECT 'X' AS dummy;
CREATE FUNCTION tabl_(sdo_dim_element[]) RETURNS SETOF sdo_dim_element LANGUAGE sql AS 'SELECT unnest($1)';
CREATE FUNCTION sdo_util.to_wkbgeometry(postgis.geometry) RETURNS bytea LANGUAGE sql AS $$SELECT postgis.ST_AsBinary($1, 'XDR')$$;
CREATE FUNCTION sdo_cs.map_oracle_srid_to_epsg(numeric) RETURNS numeric LANGUAGE sql AS 'SELECT 23031 WHERE $1 = 82340';

CREATE TABLE "GIS"."WELLS" ("NAME" varchar(9), "SHAPE" postgis.geometry);
CREATE FUNCTION rowid("GIS"."WELLS") RETURNS text LANGUAGE sql AS $$SELECT 'AAAR3s' || $1."NAME"$$;
INSERT INTO "GIS"."WELLS" VALUES ('a', 'POINT Z (2 41 7)'), ('b', 'POINT Z (2 41 7)'), ('c', 'MULTIPOINT Z (3 42 8, 4 43 9)');
CREATE TABLE "GIS"."ROADS" ("ID" numeric(9) PRIMARY KEY, "SHAPE" postgis.geometry);
INSERT INTO "GIS"."ROADS" VALUES (0, NULL), (1, 'LINESTRING(0 5, 10 5)'), (2, 'LINESTRING(5 0, 5 10)');
CREATE TABLE "GIS"."PLOTS" ("ID" numeric(9) PRIMARY KEY, "CROP" varchar(9), "SHAPE" postgis.geometry);
INSERT INTO "GIS"."PLOTS" VALUES
    (1, 'vinya', 'POLYGON((0 0, 10.25 0, 10.25 10, 0 10, 0 0))'), (2, 'ordi', 'POLYGON((10 0, 30 0, 30 10, 10 10, 10 0))');
CREATE TABLE "GIS"."EMPTY" (LIKE "GIS"."PLOTS" INCLUDING ALL);
INSERT INTO all_sdo_geom_metadata VALUES
    ('GIS', 'WELLS', 'SHAPE', '{"(X,-180,180,1)","(Y,-90,90,1)","(Z,0,9000,1)"}', 8307),
    ('GIS', 'ROADS', 'SHAPE', '{"(X,0,10,1)","(Y,0,10,1)"}', 82340),
    ('GIS', 'PLOTS', 'SHAPE', '{"(X,0,30.5,1)","(Y,-1,10,1)"}', 25831),
    ('GIS', 'EMPTY', 'SHAPE', '{"(X,0,1,1)","(Y,0,1,1)"}', NULL),
    ('GIS', 'NO_EXTENT', 'SHAPE', NULL, NULL);
"""


class Relay(socketserver.BaseRequestHandler):
    """Passes a connection on to our cluster. TABLE is a reserved word there, so Oracle's TABLE() gets another name."""

    def handle(self):
        with socket.create_connection(("127.0.0.1", postgres.shared_cluster().port)) as server:
            def answer():
                while data := server.recv(1 << 16):
                    self.request.sendall(data)

            answers = threading.Thread(target=answer)
            answers.start()
            while data := self.request.recv(1 << 16):
                server.sendall(data.replace(b" TABLE(", b" TABL_("))
            answers.join()


class SpatialCase(test_odbc.DatabaseCase):
    def layer(self, name, field):
        """Each feature's geometry and one attribute, as GDAL reads them."""
        meta, _, geometries, columns = pyogrio.raw.read(self.folder / name)
        values = columns[list(meta["fields"]).index(field)]
        return list(zip(shapely.from_wkb(geometries), [list(value) if hasattr(value, "shape") and value.shape else [value] for value in values]))

    def areas(self, name, field):
        return sorted((shape.area, sorted(values)) for shape, values in self.layer(name, field))

    def crs(self, name):
        return pyogrio.read_info(self.folder / name)["crs"]

    def ini(self, name):
        parsed = configparser.ConfigParser(interpolation=None)
        parsed.optionxform = str
        parsed.read(self.folder / name, encoding="cp1252")
        return {section: dict(parsed[section]) for section in parsed.sections()}


class Postgis(SpatialCase):
    script = POSTGIS

    def test_layers_are_listed(self):
        listed = self.records("dbodbc pg.dsn --layers --sorted --kinds")
        self.assertEqual([[row[fact] for fact in ["NAME", "KEY", "KIND", "CRS"]] for row in listed], [
            ["public.plots.outline", "id", "polygon", "EPSG:25831"],
            ["public.wells.bore", "", "line", "EPSG:3857"],
            ["public.wells.place", "", "point", "EPSG:4326"]])

    def test_a_layer_streams_exact_wkb(self):
        self.fails("dbodbc pg.dsn --layer wells", "give the full name")
        full, empty = self.records("dbodbc pg.dsn --layer wells.place")
        self.assertEqual(shapely.from_wkb(full["GEOMETRY"]).coords[0], (2.1234567890123457, 41.5, 120))
        self.assertEqual(shapely.from_wkb(full["bore"]).wkt, "LINESTRING (0 0, 1 1)")
        self.assertEqual(empty, {"name": "sec", "bore": None, "GEOMETRY": None})

    def test_dbgeom_takes_a_layer_with_its_reference_system(self):
        self.sh("dbodbc pg.dsn --layer plots | dbgeom --wkt GEOMETRY -o plots.pol")
        self.assertEqual((self.areas("plots.pol", "crop"), self.crs("plots.pol")), ([(100, ["vinya"]), (200, ["ordi"])], "EPSG:25831"))

    def test_bdgeomet_reads_a_table_or_a_query(self):
        self.sh("bdgeomet pg.dsn plots.mmm /TAULA=plots /CAMPWKT=outline /POLS /CONSULTA_LENTA")
        [polygons] = self.folder.glob("*.pol")
        self.assertEqual(self.areas(polygons.name, "crop"), [(100, ["vinya"]), (200, ["ordi"])])
        self.sh("bdgeomet pg.dsn c.pnt /CAMPX=x /CAMPY=y /PROJECCIO=UTM-31N-ETRS89 '/SQL=SELECT id AS x, 5 AS y, crop AS ¨Crop grown¨ FROM plots'")
        self.assertEqual([(point.coords[0], crop) for point, crop in self.layer("c.pnt", "CROP_GROWN")], [((1, 5), ["vinya"]), ((2, 5), ["ordi"])])
        self.assertEqual(self.ini("cT.rel")["TAULA_PRINCIPAL:CROP_GROWN"]["descriptor"], "Crop grown")

    def test_a_link_leads_back_to_the_database_and_holds_no_password(self):
        source = self.pg.connection_string(PWD="{" + postgres.PASSWORD + "}")
        query = "SELECT id, id * 2 AS x, 5 AS y, crop FROM plots"
        self.sh(f"env -u DBODBC_PASSWORD -u PGPASSWORD bdgeomet '{source}' c.pnt /CAMPX=x /CAMPY=y /CAMPID=id /LLIGAM '/SQL={query}'")
        self.assertNotIn(b"s3cret", (self.folder / "cT.rel").read_bytes())
        self.assertEqual([list(row) for row in self.records("cat cT.dbf")], [["ID_GRAFIC", "id"]] * 2)
        self.assertEqual([row["crop"] for row in self.records("dbjoin --rel cT.dbf")], ["vinya", "ordi"])

    def test_bdgeomet_queries_a_dbf_table(self):
        self.sh("dbodbc pg.dsn -q 'SELECT n AS east, 9 AS north FROM generate_series(1, 3) n' -o marks.dbf")
        self.sh("bdgeomet marks.dbf m.pnt /ODBC /CAMPX=X /CAMPY=Y '/SQL=SELECT east AS X, north AS Y FROM marks WHERE east > 2'")
        self.assertEqual([point.coords[0] for point, _ in self.layer("m.pnt", "X")], [(3, 9)])


class OracleNames(SpatialCase):
    script = ORACLE

    def setUp(self):
        super().setUp()
        relay = socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay)
        threading.Thread(target=relay.serve_forever, args=[0.02]).start()
        self.addCleanup(relay.server_close)
        self.addCleanup(relay.shutdown)
        (self.folder / "sdo.dsn").write_text(self.pg.dsn_file(PORT=relay.server_address[1], PWD=postgres.PASSWORD))

    def test_option_0_lists_the_layers_that_have_an_extent(self):
        self.sh("sdomm 0 sdo.dsn quick; sdomm 0 sdo.dsn full.ini /ORDENAR_LLISTA /MOSTRA_TIPUS_CAPA")
        quick, full = self.ini("quick.ini"), self.ini("full.ini")
        self.assertEqual([(layer["Table"], layer.get("Kind")) for layer in list(quick.values())[1:]],
                         [("WELLS", None), ("ROADS", None), ("PLOTS", None), ("EMPTY", None)])
        self.assertEqual(full.pop("LAYERS"), {"Count": "4"})
        self.assertEqual([[layer.get(key) for key in ["Table", "Key", "Kind", "CRS"]] for layer in full.values()], [
            ["EMPTY", "ID", None, None], ["PLOTS", "ID", "polygon", "EPSG:25831"],
            ["ROADS", "ID", "line", "EPSG:23031"], ["WELLS", "ROW_ID", "point", "EPSG:4326"]])
        self.assertEqual([full["LAYER_2"][key] for key in ["MinX", "MaxX", "MinY", "MaxY"]], ["0", "30.5", "-1", "10"])

    def test_option_1_builds_topology_and_option_2_does_not(self):
        for option in "12":
            for layer, extension in [("WELLS", "pnt"), ("roads", "arc"), ("GIS.PLOTS", "pol")]:
                self.sh(f"sdomm {option} sdo.dsn {layer} {extension}{option}.{extension}")
        wells = lambda name: [(point.coords[0], rows) for point, rows in self.layer(name, "ROW_ID")]
        apart = [((3, 42, 8), ["AAAR3sc"]), ((4, 43, 9), ["AAAR3sc"])]
        self.assertEqual(wells("pnt1.pnt"), [((2, 41, 7), ["AAAR3sa", "AAAR3sb"]), *apart])
        self.assertEqual(wells("pnt2.pnt"), [((2, 41, 7), ["AAAR3sa"]), ((2, 41, 7), ["AAAR3sb"]), *apart])
        self.assertEqual([[line.length for line, _ in self.layer(name, "ID")] for name in ["arc1.arc", "arc2.arc"]], [[5] * 4, [10] * 2])
        self.assertEqual(self.areas("pol1.pol", "CROP"), [(2.5, ["ordi", "vinya"]), (100, ["vinya"]), (197.5, ["ordi"])])
        self.assertEqual(self.areas("pol2.pol", "CROP"), [(102.5, ["vinya"]), (200, ["ordi"])])
        self.assertEqual([self.crs(name) for name in ["pnt1.pnt", "pol2.pol"]], ["EPSG:4326", "EPSG:25831"])

    def test_slivers_are_merged_or_left_out(self):
        rules = "/AREA_MIN=3 /AREA_PERI_MIN=0.01 /NEXE_CRITERIS=OR /FONDRE=POL_GRAN /ALGORISME=DIRECTE /SIMPLIFICA_VERTEXS"
        self.sh(f"sdomm 1 sdo.dsn PLOTS a.pol {rules} && sdomm 1 sdo.dsn PLOTS b.pol {rules} /ATRIB_ELIM=1")
        self.assertEqual(self.areas("a.pol", "CROP"), [(100, ["vinya"]), (200, ["ordi"])])
        self.assertEqual(self.areas("b.pol", "CROP"), [(100, ["vinya"]), (200, ["ordi", "vinya"])])
        self.sh("sdomm 2 sdo.dsn PLOTS c.pol /AREA_MIN=150 /AREA_PERI_MIN=0.01 /NEXE_CRITERIS=OR")
        self.assertEqual(self.areas("c.pol", "CROP"), [(200, ["ordi"])])

    def test_option_3_writes_a_rel_whose_labels_reach_an_import(self):
        self.sh("sdomm 3 sdo.dsn PLOTS plots.rel /NOM_FITXER_LLISTA_CAPES=all.ini")
        rel = self.folder / "plots.rel"
        self.assertNotIn(b"s3cret", rel.read_bytes())
        self.assertEqual(self.ini("all.ini")["LAYERS"], {"Count": "4"})
        rel.write_bytes(rel.read_bytes().replace(b"descriptor=CROP", b"descriptor=What is grown"))
        self.sh("sdomm 2 sdo.dsn PLOTS p.pol /NOM_REL_DE_CAPA=plots.rel")
        for name in ["plots.rel", "pP.rel"]:
            self.assertEqual(self.ini(name)["TAULA_PRINCIPAL:CROP"]["descriptor"], "What is grown")

    def test_a_link_can_lead_to_the_rel_of_a_layer(self):
        self.sh(r"sdomm 3 sdo.dsn PLOTS plots.rel && printf 'PLOT\n2\n' | dbcat -o visits.dbf")
        (self.folder / "visits.rel").write_text("[TAULA_PRINCIPAL:PLOT]\nIndexsJoinTaula=P\nJoinTaula_P=P\n[TAULA_P]\nNomFitxer=plots.rel\n")
        self.assertEqual(self.records("dbjoin --rel visits.dbf"), [{"PLOT": 2, "CROP": "ordi"}])

    def test_heights_that_the_server_drops_are_an_error(self):
        self.pg.sql("""UPDATE "GIS"."WELLS" SET "SHAPE" = postgis.ST_Force2D("SHAPE")""")
        self.fails("sdomm 2 sdo.dsn WELLS w.pnt", "three dimensions")
        self.assertEqual(list(self.folder.glob("w*")), [])
        self.assertEqual(len(self.records("dbodbc sdo.dsn --layer WELLS --truncate")), 3)
