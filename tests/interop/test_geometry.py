"""dbgeom against GDAL (through pyogrio, which has the MiraMon driver) and GEOS (through shapely)."""
import json
import math
import random
import shlex
import warnings
import xml.etree.ElementTree

import numpy
import pyogrio
import pyogrio.raw
import shapely

from support import SHARED, Case, needs_corpus

UTM = (431000.0, 4581000.0, 25.0)
DEGREES = (2.17, 41.38, 0.0003)
SAMPLES = {
    "pnt": ["POINT (431234.5678901235 4581234.567890123)", "POINT (-0.1 0.30000000000000004)"],
    "arc": ["LINESTRING (0 0,1.5 2,3 0.1)", "LINESTRING (5 5,6 5,6 6,5 5)"],
    "pol": [
        "MULTIPOLYGON (((0 0,0 9,9 9,9 0,0 0),(1 1,8 1,8 8,1 8,1 1)),((2 2,2 7,7 7,7 2,2 2)))",
        "POLYGON ((20 0,21 0,21 1.5,20 0))",
    ],
}


def gdal(path, **options):
    """The reference system, geometries and columns that GDAL finds."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        meta, _, geometries, columns = pyogrio.raw.read(path, **options)
    return meta["crs"], shapely.from_wkb(geometries), dict(zip(meta["fields"], columns))


def vertices(geometry):
    """Each part's coordinates, exactly, whatever way rings turn and wherever they start."""
    parts = shapely.get_parts(shapely.normalize(geometry))
    return [numpy.nan_to_num(shapely.get_coordinates(part, include_z=True)).tolist() for part in parts]


def raised(wkt):
    """The geometry with a height that depends on the place."""
    lift = lambda xyz: numpy.column_stack([xyz[:, :2], xyz[:, 0] + 2 * xyz[:, 1]])
    return shapely.transform(shapely.force_3d(shapely.from_wkt(wkt)), lift, include_z=True)


def messy_polygons(seed, east, north, step):
    """Valid polygons on a coarse grid, so that edges overlap, with some vertices a hair off it."""
    chance = random.Random(seed)
    near = lambda origin: origin + step * (chance.randrange(9) + chance.choice([0, 0, 0, 1e-10, -1e-7, 0.37]))
    polygons = []
    while len(polygons) < 25:
        hull = shapely.convex_hull(shapely.multipoints([(near(east), near(north)) for _ in range(4)]))
        if hull.area > step * step / 4:
            hole = hull.centroid.buffer(step / 2, quad_segs=1)
            holes = [hole.exterior] if chance.random() < 0.3 and hull.contains_properly(hole) else []
            polygons.append(shapely.Polygon(hull.exterior, holes))
    return polygons


class GeometryCase(Case):
    def write_table(self, geometries):
        rows = [f"{n}\tcamí {n}\t{n}.25\t2024-02-2{n % 9}\t{shapely.to_wkb(g, hex=True)}" for n, g in enumerate(geometries)]
        (self.folder / "in.tsv").write_text("\n".join(["N\tNAME\tDEPTH\tSEEN\tWKT", *rows, ""]))

    def ours(self, path):
        return self.records(f"dbgeom {shlex.quote(str(path))}")

    def assert_same(self, found, wanted):
        self.assertEqual([vertices(geometry) for geometry in found], [vertices(geometry) for geometry in wanted])

    def assert_read_as_gdal_does(self, path):
        _, geometries, _ = gdal(path, columns=[])
        elements = {record.get("ID_GRAFIC", n): record["WKT"] for n, record in enumerate(self.ours(path))}
        self.assert_same([shapely.from_wkt(wkt) for wkt in elements.values()], geometries)


class Reading(GeometryCase):
    @needs_corpus
    def test_every_sample_layer_has_the_geometry_that_gdal_gives_and_passes_the_check(self):
        layers = [path for path in (SHARED / "corpus/miramon").rglob("*") if path.suffix in (".pnt", ".arc", ".pol")]
        self.assertGreater(len(layers), 20)
        for path in sorted(layers):
            with self.subTest(path=path):
                self.assert_read_as_gdal_does(path)
                self.sh(f"dbgeom --check {shlex.quote(str(path))}")

    def test_shapefiles_that_gdal_wrote_are_read_and_sorted(self):
        for kind, samples in SAMPLES.items():
            for geometries in ([shapely.from_wkt(wkt) for wkt in samples], [raised(wkt) for wkt in samples]):
                with self.subTest(kind=kind, z=geometries[0].has_z):
                    name = geometries[0].geom_type + (" Z" if geometries[0].has_z else "")
                    names = [numpy.array(["Èbre", "Ter"], dtype=object)]
                    pyogrio.raw.write(self.folder / "a.shp", shapely.to_wkb(geometries), names, ["NAME"], geometry_type=name, crs="EPSG:2154")
                    self.assert_read_as_gdal_does(self.folder / "a.shp")
                    self.sh("dbgeom --check a.shp && dbgeom a.shp | dbsort -k NAME | dbgeom --wkt WKT -o b.shp")
                    crs, found, columns = gdal(self.folder / "b.shp")
                    self.assertEqual((crs, list(columns["NAME"])), ("EPSG:2154", ["Ter", "Èbre"]))
                    self.assert_same(found, geometries[::-1])

    def test_measures_that_gdal_wrote_survive_sorting(self):
        for first, second in [
            ("POINT M (1 2 3)", "POINT M (4 5 6.5)"),
            ("LINESTRING M (0 0 1,1 1 2)", "LINESTRING M (2 2 3,3 3 4.25)"),
            ("POLYGON ZM ((0 0 1 5,0 1 2 6,1 1 3 7,0 0 1 5))", "POLYGON ZM ((5 5 1 0,5 6 2 0,6 6 3 0,5 5 1 0))"),
        ]:
            with self.subTest(first=first):
                (self.folder / "a.csv").write_text(f'NAME,WKT\nb,"{first}"\na,"{second}"\n')
                (self.folder / "c.csv").write_text(f'NAME,WKT\na,"{second}"\nb,"{first}"\n')
                kind = first.split(" (")[0].replace(" ", "")
                self.sh(f"for x in a c; do ogr2ogr -nlt {kind} -select NAME $x.shp $x.csv; done")
                self.sh("dbgeom a.shp | dbsort -k NAME | dbgeom --wkt WKT -o b.shp")
                self.assertEqual((self.folder / "b.shp").read_bytes(), (self.folder / "c.shp").read_bytes())

    def test_wkb_and_wkt_of_geos_are_read_in_every_flavour(self):
        flat = [shapely.from_wkt(wkt) for samples in SAMPLES.values() for wkt in samples]
        geometries = [*flat, shapely.GeometryCollection(flat[::2][:2]), *(raised(wkt) for wkt in SAMPLES["pol"])]
        for flavor, order in [("iso", 0), ("iso", 1), ("extended", 0), ("extended", 1)]:
            cells = shapely.to_wkb(geometries, hex=True, flavor=flavor, byte_order=order)
            (self.folder / "in.tsv").write_text("N\tWKT\n" + "".join(f"1\t{cell}\n" for cell in cells))
            self.assert_same([shapely.from_wkt(r["WKT"]) for r in self.records("dbgeom --no-topology in.tsv")], geometries)


class Writing(GeometryCase):
    def test_gdal_reads_our_layers_back(self):
        for kind, samples in SAMPLES.items():
            outputs = [f"v1.{kind}", f"v2.{kind} --layer-version 2.0", f"{kind}.shp", f"{kind}.geojson"]
            for geometries in ([shapely.from_wkt(wkt) for wkt in samples], [raised(wkt) for wkt in samples]):
                self.write_table(geometries)
                for output in outputs:
                    with self.subTest(output=output, z=geometries[0].has_z):
                        self.sh(f"dbgeom --no-topology --crs 25831 in.tsv -o {output}")
                        crs, found, columns = gdal(self.folder / output.split()[0])
                        self.assert_same(found, geometries)
                        self.assertEqual(crs, "EPSG:25831")
                        self.assertEqual(list(columns["NAME"]), ["camí 0", "camí 1"])
                        self.assertEqual(list(columns["DEPTH"]), [0.25, 1.25])
                        self.assertEqual([str(day)[:10] for day in columns["SEEN"]], ["2024-02-20", "2024-02-21"])

    def test_gdal_sees_multiple_records_as_lists(self):
        self.write_table([shapely.box(0, 0, 2, 2), shapely.box(1, 0, 3, 2)])
        self.sh("dbgeom in.tsv -o x.pol")
        _, found, columns = gdal(self.folder / "x.pol")
        self.assertEqual([list(numbers) for numbers in columns["N"]], [[0], [0, 1], [1]])
        self.assertEqual(list(shapely.area(found)), [2, 2, 2])

    def test_gdal_knows_the_reference_systems_that_we_name(self):
        self.write_table([shapely.Point(1, 2)])
        both = [4326, 4258, 4230, 4081, 4083, 23029, 23030, 23031, 25829, 25838, 32601, 32660, 32709, 3395, 3035]
        for extension, codes in [("pnt", both), ("shp", [*both, 3857, 4269, 26915, 25828, 23038, 4082])]:
            for code in codes:
                with self.subTest(extension=extension, code=code):
                    self.sh(f"dbgeom --crs EPSG:{code} in.tsv -o x.{extension}")
                    self.assertEqual(gdal(self.folder / f"x.{extension}")[0], f"EPSG:{code}")

    def test_pictures_and_geojson_are_well_formed_whatever_the_text(self):
        name = "<a href='x'>&\x01\"\\"
        (self.folder / "in.jsonl").write_text(json.dumps({"NAME": name, "WKT": SAMPLES["pol"][0]}) + "\n")
        picture = xml.etree.ElementTree.fromstring(self.sh("dbgeom --to svg --color-by NAME in.jsonl"))
        self.assertIn(name.replace("\x01", " "), list(picture.itertext()))
        for feature in json.loads(self.sh("dbgeom --to geojson in.jsonl"))["features"]:
            self.assertEqual(feature["properties"], {"NAME": name})
            self.assertTrue(shapely.geometry.shape(feature["geometry"]).exterior.is_ccw)


class Topology(GeometryCase):
    def test_geos_finds_a_partition_of_the_input(self):
        for seed in range(12):
            with self.subTest(seed=seed):
                polygons = messy_polygons(seed, *(UTM, DEGREES)[seed % 2])
                self.write_table(polygons)
                self.sh("dbgeom in.tsv -o x.pol && dbgeom --check x.pol")
                self.assert_read_as_gdal_does(self.folder / "x.pol")
                _, faces, columns = gdal(self.folder / "x.pol")
                self.assertTrue(shapely.is_valid(faces).all())
                left, right = shapely.STRtree(faces).query(faces)
                overlaps = shapely.relate_pattern(faces[left], faces[right], "T********") & (left != right)
                self.assertFalse(overlaps.any())
                self.assertTrue(math.isclose(shapely.area(faces).sum(), shapely.union_all(polygons).area, rel_tol=1e-8))
                for number, polygon in enumerate(polygons):
                    covered = sum(face.area for face, sources in zip(faces, columns["N"]) if number in sources)
                    self.assertTrue(math.isclose(covered, polygon.area, rel_tol=1e-8))

    def test_geos_finds_lines_noded_and_labels_inside(self):
        for seed in range(4):
            polygons = messy_polygons(seed, *(UTM, DEGREES)[seed % 2])
            self.write_table(polygons)
            labels = [shapely.from_wkt(record["WKT"]) for record in self.records("dbgeom --labels --no-topology in.tsv")]
            self.assertTrue(shapely.contains(polygons, labels).all())
            self.write_table([shapely.LineString(polygon.exterior) for polygon in polygons])
            self.sh("dbgeom in.tsv -o x.arc && dbgeom --check x.arc")
            _, arcs, _ = gdal(self.folder / "x.arc")
            self.assertTrue(shapely.multilinestrings(arcs).is_simple)
