"""The commands that `make compat` tries: each job on each table, and then those with inputs of their own."""
import random

TABLE_JOBS = r"""
dbtab {t}
dbtab /d /l /f2,1 {t}
dbtab /m'$+ $1$t$2$q' {t}
dbtab /s {t}
dbtab /s --to csv {t}
dbtab --header --rows 2.. {t}
dbtab --to tsv {t}
dbtab --to csv {t}
dbtab --to excel-csv {t}
dbtab --to jsonl {t}
dbtab --to table {t}
dbtab --to markdown {t}
dbtab --to html {t}
dbtab --to sql {t}
dbtab {t} out
dbtab {t} -o out.tsv
dbtab {t} out.csv
dbtab {t} -o out.csv
dbtab --strict {t}
dbtab --recount {t}
dbtab --encoding cp850 {t}
cat {t} | dbtab --to csv
dbcat {t}
dbcat {t} > out
dbcat {t} -o out.dbf
dbcat {t} -o out.dat
dbcat {t} -o out.csv
dbcat {t} -o out.tsv
dbcat {t} -o out.jsonl
dbcat {t} {t}
dbcat --union {t} dbase3.dbf
dbcat --union visual_foxpro.dbf {t} page_850.dbf
dbcat --classic {t} -o out.dbf
dbcat --classic --truncate {t}
dbcat --to-encoding utf-8 {t}
dbcat --to-encoding 1252 --truncate {t}
dbcat --rows last {t}
dbcat --shard 2/3 {t}
dbcat -k 1 --shard 1/2 {t}
dbcat -k 1.. --shard 2/3 {t}
dbsort {t}
dbsort -k 2:r,1 {t}
dbsort -k 2:i -u {t}
dbsort -k 2:v -S 1K {t}
dbsort -k 1:n --top 2 {t}
dbsort -c -k 1 {t}
dbsort -k 1:r -i {t}
dbsort -k 1:r {t} -o out.csv
dbpurge {t}
dbpurge --check {t} | dbtab
dbpurge --repair {t}
dbpurge --duplicates=2 --last {t}
dbpurge --duplicates=2 --drop-varying -S 1 {t}
dbpurge --where '#2 is blank' {t}
dbpurge --unless "text(#2) ilike '%a%' or recno() % 2 = 0" {t}
dbfield keep 2,1 {t}
dbfield drop 1 {t}
dbfield copy 1.. {t}
dbfield move 1 --after 2 {t}
dbfield rename '1=A much longer name' {t} -o out.dbf
dbfield add NEW:N:5:1 {t}
dbfield alter 1:C {t}
dbfield alter 2:M {t}
dbfield alter 3:N {t}
dbfield alter 3:C:4 --truncate {t}
dbfield spread -k 1 2 {t}
dbedit set '#1 = #1, #2 = #2' {t}
dbedit set '#2 = upper(text(#2))' --truncate {t}
dbedit fill 1 7 --step 1 {t}
dbedit replace 2 a A {t}
dbedit replace 2 É x --ignore-case {t}
dbedit concat 2 "1,'-'" --truncate {t}
dbedit percent 3 3 sum --truncate {t}
dbedit duplicate 1 {t}
dbedit insert 1 2 {t}
dbedit xpath 2 sheet.xml //plot/@crop --truncate {t}
dbstat {t}
dbstat --by 2 {t}
dbstat --by 1,2 -S 1 --stats count,min,max,sum {t}
dbstat --thesaurus 2 {t}
dbstat --histogram 1 --bars {t}
dbstat --rms 3 {t}
dbjoin -k 1 {t} {t}
dbjoin -k 2 --left --first {t} dbase3.dbf
dbjoin -k 2 --left -S 1 page_850.dbf {t}
dbjoin -k 1 --anti {t} visual_foxpro.dbf
dbjoin -k 1 --complete {t} {t}
dbfill --like {t}
dbgeom -x 1 -y 3 --skip-bad {t} -o out.pnt
dbgeom -x 1 -y 3 --skip-bad --no-topology {t} -o out.shp
dbgeom -x 1 -y 3 --skip-bad --to geojson {t}
gestbd 1 {t}
gestbd 11 {t} 1
gestbd 13 {t} 1 1 2
gestbd 15 out.dbf {t} /CAMP_1=2 /ORDRE_1=D
gestbd 21 {t}
gestbd 27 {t} out.dbf
gestbd 29 out.dbf {t} 2
""".strip().splitlines()

LAYER_JOBS = """
dbgeom {t}
dbgeom {t} | dbtab --to csv
dbgeom --check {t}
dbgeom --labels {t}
dbgeom --to geojson {t}
dbgeom --to svg {t}
dbgeom {t} -o out.shp
dbgeom {t} -o out.mmm
dbgeom --no-topology {t} -o out.json
dbgeom --min-area 20 {t} -o out.pol
dbmap new {t} -o out.mmm && dbmap list out.mmm | dbtab
dbmap meta {t} | dbtab
""".strip().splitlines()
LAYERS = ["plots.pol", "plots.arc", "plots.shp", "'old wells.pnt'", "plots.tsv", "notes_stream"]

SCRIPT_JOBS = """
dbfill {t}
dbfill --text {t}
dbfill --seed 7 -n 300 {t}
dbfill -n 300 --shard 2/3 --threads 1 {t}
dbfill -w -C out {t}
dbfill {t} -o out.csv
dbfill --check {t}
""".strip().splitlines()
SCRIPTS = ["shop.fill", "school.fill", "sales.fill", "golden.fill"]

XPATHS = ["//plot", "/sheet/@scale", "count(//*)", "//plot[2]", "//plot[@crop='OAT']/text()", "name(/*)", "/sheet/@scale div 3",
          "concat(//plot, '!')", "//plot[last()]/preceding-sibling::*", "//nothing", "//plot[", "1 div 0", "//plot/@crop = 'RYE'"]

OTHERS = """
dbmap check farm.mmm | dbtab
dbmap list farm.mmzx | dbtab
dbmap unpack farm.mmzx -C out
dbmap pack farm.mmm -o out.mmzx && dbmap unpack out.mmzx -C out && rm out.mmzx
dbmap meta farm.mmm --set VECTOR_1.ColorLinia=red
dbgeom -x LON -y LAT --crs 4326 springs.csv -o out.pnt
bdgeomet --explain springs.csv out /CAMPX=LON /CAMPY=LAT /GMS
bdgeomet springs.csv out /CAMPX=LON /CAMPY=LAT /GMS
dbtab committed/t.dbf
dbtab absent.dbf
dbsort --no-such-option cars.dbf
dbsort -k NOPE cars.dbf | dbtab
""".strip().splitlines()


def text_tables():
    """Seeded text files, by name, with the delimiters, spellings and encodings that people use."""
    pick = random.Random(1).choice
    kinds = [["1", "22", "-3", "400", ""], ["1.5", "2", "-0.125", "10.10", ""], ["Ana", "éclair", "ÉCLAIR", "b 10", "b 9", "", "x'y"],
             ["2024-02-29", "1997-01-31", ""], ["31/01/1997", "02/03/2004"], ["true", "false", ""], ["007", "08", "A1"],
             ["2024-02-29 10:30:00", "1997-01-31T00:00:01"], ["1e3", "2.5E-2", "7"], ["NA", "5", "6"], ["é" * 140, "short"]]
    headings = ["A", "b", "Town name", "Población", "A", "", "TOTAL_AMOUNT", "x_2"]
    for number in range(12):
        columns = [kinds[0], kinds[2], kinds[1]] + [pick(kinds) for _ in range(4)]
        rows = [[f"K{index}" if number % 2 else pick(headings) for index in range(7)]]
        rows += [[pick(kind) for kind in columns] for _ in range(8)]
        delimiter, extension = [(",", "csv"), (";", "csv"), ("\t", "tsv"), ("|", "txt")][number % 4]
        text = "".join(delimiter.join(row) + ["\n", "\r\n"][number % 2] for row in rows)
        yield f"text{number}.{extension}", text.encode(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-8"][number % 5])
    yield "text.jsonl", b'{"id":1,"name":"Ana","n":1.50,"more":{"a":[1]}}\n{"id":2,"name":null,"n":-2,"ok":true}\n'
    yield "text.json", b'[{"id":1,"name":"a\\nb","n":3},{"id":2,"name":"=1+1","n":4e2}]'
    yield "headings.csv", b"A,B,C\n"


def damaged_tables(whole):
    """A table with its count, its end or its cells gone wrong."""
    start = int.from_bytes(whole[8:10], "little")
    yield "count_high.dbf", whole[:4] + b"\x09" + whole[5:]
    yield "count_low.dbf", whole[:4] + b"\x01" + whole[5:]
    yield "stale.dbf", whole + b"stale bytes " * 10
    yield "cut.dbf", whole[:-9]
    yield "bad_cells.dbf", whole[:start] + b"*1,5" + whole[start + 4:].replace(b"1997", b"19x7").replace(b"Caf", b"C\0f")


def commands(tables):
    for jobs, inputs in ((TABLE_JOBS, tables), (LAYER_JOBS, LAYERS), (SCRIPT_JOBS, SCRIPTS)):
        yield from (job.replace("{t}", name) for name in inputs for job in jobs)
    yield from (f'dbedit xpath NOTE sheet.xml "{path}" dbase3.dbf | dbtab' for path in XPATHS)
    yield from OTHERS
