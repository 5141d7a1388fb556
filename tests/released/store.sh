#!/usr/bin/env bash
# store.sh BIN_DIR FOLDER: has a release store one small file of each kind in FOLDER, and records in
# FOLDER/transcript what that release reads back. Run it once for each release; it needs strace.
set -euo pipefail
export PATH="$(realpath "$1"):$PATH" LC_ALL=C SOURCE_DATE_EPOCH=1709208000
here=$(realpath "$(dirname "$0")")
mkdir "$2"
cd "$2"
cp "$here/../suite/dbfill/golden.fill" "$here/../../man/examples/"{{shop,school,sales}.fill,towns.tbl} .

printf '%s\n' 'ID,NAME,PRICE,SOLD,RUNS,NOTE' '1,Café,4500.50,1997-01-31,true,"two' 'lines, é"' \
    '2,,-0.25,,false,' '3,Über,,2024-02-29,,plain' > in.csv
plain=ID:N:3,NAME:C:8,PRICE:N:8:2,SOLD:D,RUNS:L
dbcat --schema $plain,NOTE:C:20 in.csv -o dbase3.dbf
dbcat --schema $plain,NOTE:M in.csv -o dbase3_memo.dbf
dbcat --schema ID:I,NAME:V:8,PRICE:Y,SOLD:T,RUNS:L,NOTE:M in.csv -o visual_foxpro.dbf
dbcat --schema 'Number of the car:N:3,NAME:C:300,PRICE:N:8:2,SOLD:D,RUNS:L,Remarks é:C:20' in.csv -o extended.dbf
dbcat --schema 'Number of the car:+,NAME:V:8,PRICE:O,SOLD:@,RUNS:L,NOTE:M' in.csv -o extended_types.dbf
dbcat dbase3_memo.dbf > inline.dbf
dbcat visual_foxpro.dbf | dbpurge | cat > uncounted_stream
for page in 850 1252 iso-8859-15; do dbcat --to-encoding $page dbase3.dbf > "page_$page.dbf"; done

# The dialects that are only written back start as an empty table of that kind.
python3 - <<'END'
import struct
def empty(name, version, fields, memo, seven=False):
    if seven:
        body = b"DB437US0".ljust(36, b"\0") + b"".join(
            (n.ljust(32, b"\0") + t + bytes([w, d]) + bytes(7) + bytes([t == b"+"])).ljust(48, b"\0") for n, t, w, d in fields)
    else:
        body = b"".join((n.ljust(11, b"\0") + t + bytes(4) + bytes([w, d])).ljust(32, b"\0") for n, t, w, d in fields)
    head = struct.pack("<4BIHH17xB2x", version, 124, 2, 29, 0, 33 + len(body), 1 + sum(f[2] for f in fields), 0 if seven else 1)
    open(name + ".dbf", "wb").write(head + body + b"\r\x1a")
    open(f"{name}.{memo}", "wb").write(bytes(512))
rest = [(b"RUNS", b"L", 1, 0), (b"NOTE", b"M", 10, 0)]
usual = [(b"ID", b"N", 3, 0), (b"NAME", b"C", 8, 0), (b"PRICE", b"F", 8, 2), (b"SOLD", b"D", 8, 0)] + rest
empty("dbase4", 0x8B, usual, "dbt")
empty("foxpro2", 0xF5, usual, "fpt")
empty("dbase7", 0x8C, [(b"ID", b"+", 4, 0), (b"NAME", b"C", 8, 0), (b"PRICE", b"O", 8, 0), (b"SOLD", b"@", 8, 0)] + rest, "dbt", True)
END
for table in dbase4 foxpro2 dbase7; do
    for _ in 1 2 3; do dbedit insert 1 -i $table.dbf; done
    dbedit set "ID = recno(), NAME = 'Café', PRICE = recno() / 4, SOLD = date(1997, 1, 31), NOTE = 'memo é'" -i $table.dbf
done

printf '%s\n' 'CROP;WKT' 'vine;POLYGON((0 0,4 0,4 4,0 4,0 0))' 'olive;POLYGON((4 0,8 0,8 4,4 4,4 0))' > in.csv
dbgeom --crs 25831 in.csv -o plots.pol
dbgeom --crs 25831 --no-topology in.csv -o plots.shp
dbgeom plots.pol | cat > notes_stream
printf 'Name of the well,X,Y\nFont,1,2\nPou,5,8\n' | dbgeom -x X -y Y --crs 25831 -o 'old wells.pnt'
dbmap new 'old wells.pnt' plots.pol --title Farm -o farm.mmm
dbmap pack farm.mmm -o farm.mmzx
rm in.csv

# An edit that is killed before its commit, and one that is killed among its renames.
for stop in undone:linkat:2 committed:rename:2; do
    IFS=: read -r folder call nth <<< "$stop"
    mkdir $folder
    for kind in dbf dbt cpg; do cp dbase3_memo.$kind $folder/t.$kind; done
    strace -f -o /dev/null -e "inject=/^$call(at|at2)?\$:signal=KILL:when=$nth" \
        dbcat --rows 3 --to-encoding 850 -i $folder/t.dbf || true
    mv $folder/.dbtools-journal-* $folder/journal
done

copy=$(mktemp -d)
cp -R . "$copy"
{
    for table in *.dbf *_stream; do echo "dbtab --to jsonl '$table'; dbtab /s --to csv '$table'"; done
    for layer in plots.pol plots.arc plots.shp 'old wells.pnt'; do echo "dbgeom --check '$layer' && dbgeom '$layer' | dbtab --to csv"; done
    echo 'dbgeom notes_stream -o again.pol && grep HorizontalSystemIdentifier againA.rel | tr -d "\r"'
    echo 'dbmap list farm.mmm | dbtab --to csv'
    echo 'dbmap unpack farm.mmzx -C out && ls out && dbmap check out/farm.mmm > /dev/null && cmp plots.pol out/plots.pol'
    for folder in undone committed; do
        echo "mv $folder/journal $folder/.dbtools-journal-\$(id -u) && dbtab --to jsonl $folder/t.dbf && ls -A $folder"
    done
    echo 'dbfill golden.fill | dbtab --to csv'
    for table in customers products orders; do echo "dbfill -n 12 -t $table shop.fill | dbtab --to csv"; done
    for script in school sales; do echo "dbfill -w -C $script $script.fill && cksum $script/*"; done
    for part in 1 2 3; do echo "dbfill -n 20 shop.fill | dbcat -k ID,NAME --shard $part/3 | dbtab /f1 | xargs"; done
} | while IFS= read -r line; do
    echo "\$ $line"
    (cd "$copy" && bash -e -o pipefail -c "$line" < /dev/null)
done > transcript
rm -r "$copy"
