"""Dissolving, placing and measuring against GEOS and PROJ, and GeoJSON against GDAL."""
import numpy
import pyogrio.raw
import pyproj
import shapely

from support import SHARED, needs_corpus
from test_geometry import DEGREES, SAMPLES, UTM, GeometryCase, gdal, messy_polygons


def cells(seed, count):
    frame = shapely.box(0, 0, 100, 100)
    seeds = shapely.multipoints(numpy.random.default_rng(seed).uniform(0, 100, (count, 2)))
    return list(shapely.intersection(shapely.get_parts(shapely.voronoi_polygons(seeds)), frame))


class Work(GeometryCase):
    def test_a_dissolved_group_is_the_union_of_geos(self):
        for seed, polygons in enumerate([cells(1, 600), messy_polygons(1, *UTM), messy_polygons(2, *DEGREES)]):
            with self.subTest(seed=seed):
                self.write_table(polygons)
                records = self.records("dbgeom --dissolve SEEN in.tsv")
                self.assertEqual(len(records), 9)
                for group, record in enumerate(records):
                    found, wanted = shapely.from_wkt(record["WKT"]), shapely.union_all(polygons[group::9])
                    self.assertTrue(found.is_valid)
                    self.assertLess(shapely.symmetric_difference(found, wanted).area, 1e-8 * wanted.area)
                    self.assertAlmostEqual(found.length / wanted.length, 1, places=6)

    def test_each_point_gets_the_first_polygon_that_geos_finds(self):
        random = numpy.random.default_rng(3)
        blobs = shapely.union_all(shapely.buffer(shapely.points(random.uniform(0, 100, (150, 2))), 5))
        squares = [shapely.box(x, y, x + 20, y + 20) for x in range(0, 90, 15) for y in range(0, 90, 25)]
        places = numpy.vstack([random.uniform(-5, 105, (3000, 2)), random.integers(0, 21, (500, 2)) * 5])
        (self.folder / "points.csv").write_text("X,Y\n" + "".join(f"{x!r},{y!r}\n" for x, y in places.tolist()))
        for polygons in (cells(2, 400), [blobs], squares):
            self.write_table(polygons)
            wanted = [None] * len(places)
            for point, polygon in sorted(shapely.STRtree(polygons).query(shapely.points(places), "intersects").T.tolist(), reverse=True):
                wanted[point] = polygon
            self.assertEqual([record["N"] for record in self.records("dbgeom -x X -y Y --within in.tsv points.csv")], wanted)

    def test_measures_are_those_of_geos_and_of_proj(self):
        polygons = [shapely.orient_polygons(polygon) for polygon in messy_polygons(4, 170, -60, 1)]
        self.write_table(polygons)
        earth = pyproj.Geod(ellps="intl")
        on_earth = [(earth.geometry_area_perimeter(it)[0], earth.geometry_length(it.boundary)) for it in polygons]
        for options, wanted in [("", [(it.area, it.length) for it in polygons]), ("--crs 4230", on_earth)]:
            found = [(float(it["AREA"]), float(it["LENGTH"])) for it in self.records(f"dbgeom --measure {options} in.tsv")]
            numpy.testing.assert_allclose(found, wanted, rtol=1e-9)

    @needs_corpus
    def test_a_rewritten_layer_has_the_ellipsoidal_measures_that_miramon_gave_it(self):
        layer = SHARED / "corpus/miramon/Polygons/3dPolygons/tin_3d.pol"
        self.sh(f"dbgeom --no-topology '{layer}' -o x.pol")
        found, wanted = ([(float(it["AREAE"]), float(it["PERIMETREE"])) for it in self.ours(path)] for path in ("x.pol", layer))
        numpy.testing.assert_allclose(found, wanted, rtol=1e-4)

    def test_geojson_of_gdal_is_read(self):
        geometries = [shapely.from_wkt(wkt) for samples in SAMPLES.values() for wkt in samples]
        columns = [numpy.array([f'"è{n}"' for n in range(6)], dtype=object), numpy.arange(6) / 4]
        options = dict(driver="GeoJSON", geometry_type="Unknown", crs="EPSG:2154", layer_options={"SIGNIFICANT_FIGURES": 17})
        pyogrio.raw.write(self.folder / "a.geojson", shapely.to_wkb(geometries), columns, ["NAME", "SHARE"], **options)
        self.assert_read_as_gdal_does(self.folder / "a.geojson")
        self.sh("gzip a.geojson && dbgeom a.geojson.gz -o b.gpkg")
        crs, _, found = gdal(self.folder / "b.gpkg")
        self.assertEqual((crs, list(found["NAME"]), list(found["SHARE"])), ("EPSG:2154", *map(list, columns)))
