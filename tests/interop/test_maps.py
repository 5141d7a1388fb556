"""Maps, RELs and packages against MiraMon's own files, GDAL, unzip, make and Python's readers."""
import io
import shutil
import zipfile
from urllib.parse import unquote
from xml.etree import ElementTree

import pyogrio.raw
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.package import OpcPackage
from PIL import Image

from support import SHARED, Case, needs_corpus

CORPUS = SHARED / "corpus/miramon"
OPC = "{http://schemas.openxmlformats.org/package/2006/"


def features(layer):
    _, _, geometries, columns = pyogrio.raw.read(layer)
    return list(geometries), [[str(value) for value in column] for column in columns]


@needs_corpus
class RealFiles(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(CORPUS, self.folder / "corpus")
        self.sh("chmod -R u+w corpus")

    def test_every_rel_is_rewritten_byte_for_byte(self):
        rels = sorted((self.folder / "corpus").rglob("*.rel"))
        self.assertGreater(len(rels), 30)
        for rel in rels:
            before = rel.read_bytes()
            self.assertEqual(self.run_line('dbmap meta "$R" --set VERSIO.Vers=4', R=rel).stdout, before, rel)
            self.sh('dbmap meta "$R" --set VERSIO.Vers=9 -i', R=rel)
            self.assertEqual(rel.read_bytes(), before.replace(b"\nVers=4", b"\nVers=9"), rel)

    def test_every_layer_passes_the_check(self):
        self.assertEqual(self.records("dbmap check $(find corpus -name '*.pnt' -o -name '*.arc' -o -name '*.pol')"), [])

    def test_a_chained_thesaurus_is_followed(self):
        found = self.records("dbmap list --files corpus/Thesaurus/*I.rel")
        missing = {row["FILE"].rsplit("/")[-1]: row["SIZE"] is None for row in found[1:]}
        self.assertEqual(missing, {"Pal_usos_24c.dbf": True, "Tes_ussol_24c.rel": False, "Tes_ussol_24c.dbf": False})

    def test_a_packed_map_unzips_into_a_working_one(self):
        trees, parcels = "Points/MonumentalTrees/ArbresMonumentals.pnt", "Polygons/SimplePolygonsCycleNoExt/SimplePolFile.pol"
        self.sh(f"dbmap new corpus/{parcels} corpus/{trees} -o corpus/trees.mmm")
        self.sh("dbmap pack corpus/trees.mmm -o trees.mmzx && rm -r corpus && unzip -q trees.mmzx -d elsewhere")
        self.assertEqual(self.records("dbmap check elsewhere/trees.mmm trees.mmzx"), [])
        self.assertEqual(len(features(self.folder / "elsewhere" / trees)[0]), 275)
        for layer in trees, parcels:
            self.assertEqual(features(self.folder / "elsewhere" / layer), features(CORPUS / layer))
        for file in (CORPUS / trees).parent.iterdir():
            self.assertEqual((self.folder / "elsewhere" / file.relative_to(CORPUS)).read_bytes(), file.read_bytes())


class OwnFiles(Case):
    def setUp(self):
        super().setUp()
        self.sh("dbgeom -x X -y Y -o 'pous $1 è.pnt'", b"X,Y\n1,2\n")
        self.sh("dbmap new pous*.pnt -o m.mmm")

    def test_every_part_has_a_type_and_every_relationship_a_part(self):
        self.sh("dbmap pack m.mmm -o p.mmzx")
        with zipfile.ZipFile(self.folder / "p.mmzx") as package:
            self.assertIsNone(package.testzip())
            names = set(package.namelist()) - {"[Content_Types].xml"}
            types = ElementTree.fromstring(package.read("[Content_Types].xml"))
            extensions = {node.get("Extension") for node in types.iter(OPC + "content-types}Default")}
            overrides = {node.get("PartName")[1:] for node in types.iter(OPC + "content-types}Override")}
            self.assertEqual({name.rsplit(".")[-1] for name in names - overrides}, extensions)
            lists = {name for name in names if name.endswith(".rels")}
            links = [node for name in lists for node in ElementTree.fromstring(package.read(name)).iter(OPC + "relationships}Relationship")]
            self.assertEqual({link.get("Target")[1:] for link in links}, names - lists)

    def test_unzip_shows_the_names_as_the_conventions_encode_them(self):
        self.sh("dbmap pack m.mmm -o p.mmzx && unzip -q p.mmzx -d out && cmp pous*.pnt 'out/pous%20$1%20%C3%A8.pnt'")

    def test_make_packs_again_when_a_companion_changes(self):
        (self.folder / "Makefile").write_text("p.mmzx:\n\tdbmap pack m.mmm -o $@\n\tdbmap list --make $@ m.mmm -o p.d\n-include p.d\n")
        self.sh("touch -d yesterday * && make && make -q && touch -d '1 hour ago' p.mmzx && touch *T.dbf")
        self.assertEqual(self.run_line("make -q").returncode, 1)

    def test_a_zip_from_elsewhere_unpacks(self):
        with zipfile.ZipFile(self.folder / "plain.zip", "w", zipfile.ZIP_DEFLATED) as package:
            package.mkdir("maps")
            with package.open("maps/à.txt", "w", force_zip64=True) as part:
                part.write(b"x" * 100_000)
        self.assertEqual(self.sh("dbmap unpack plain.zip -C out && cat out/maps/à.txt"), "x" * 100_000)


class Packages(Case):
    def test_an_independent_reader_of_opc_opens_ours(self):
        self.sh("dbgeom --wkt WKT -o 'rius à.arc' && dbmap new 'rius à.arc' -o m.mmm && dbmap pack m.mmm --title Rius -o m.mmzx",
                b'WKT\n"LINESTRING(0 0,9 9)"\n')
        package = OpcPackage.open(str(self.folder / "m.mmzx"))
        parts = {unquote(part.partname): part for part in package.iter_parts()}
        self.assertEqual(parts["/rius à.arc"].blob, (self.folder / "rius à.arc").read_bytes())
        self.assertIn(b"<dc:title>Rius</dc:title>", parts["/docProps/core.xml"].blob)
        picture = Image.open(io.BytesIO(package.part_related_by(RELATIONSHIP_TYPE.THUMBNAIL).blob)).convert("L")
        inked = lambda x, y: picture.crop((x - 2, y - 2, x + 2, y + 2)).getextrema()[0] < 128
        self.assertEqual([inked(64, 192), inked(192, 64), inked(64, 64)], [True, True, False])
