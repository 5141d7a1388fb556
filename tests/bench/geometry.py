"""The jobs of dbgeom on 50,000 cells in 100 zones, beside GEOS and mapshaper."""
import numpy as np
import pyogrio.raw
import shapely

from jobs import GEOMETRY, Job, Side, ours
from tables import POINTS


def write(folder, points=POINTS):
    """Makes a shapefile of the cells of cells.tsv, and a table of points among them."""
    if (folder / "spots.csv").exists():
        return
    cells = shapely.from_wkt([line.split("\t")[1] for line in open(folder / "cells.tsv")][1:])
    random, bounds = np.random.default_rng(2), shapely.total_bounds(cells)
    capitals = shapely.STRtree(shapely.points(random.uniform(bounds[:2], bounds[2:], (100, 2))))
    columns = [np.arange(len(cells), dtype=np.int32), capitals.nearest(shapely.centroid(cells)).astype(np.int32)]
    pyogrio.raw.write(folder / "zones.shp", shapely.to_wkb(cells), columns, ["CELL", "ZONE"], geometry_type="Polygon", crs="EPSG:25831")
    spots = np.column_stack([np.arange(points), random.uniform(bounds[:2] + 1, bounds[2:] - 1, (points, 2))])
    np.savetxt(folder / "spots.csv", spots, "%d,%.2f,%.2f", header="ID,X,Y", comments="")


def dissolving(name, command):
    return Side(name, f"{command} {name}.shp", f"{GEOMETRY} summarise {name}.shp")


CSV_ROWS = "tail -n +2 | tr , '\\t'"
JOBS = [
    Job("dissolve", 4, "zones.shp", dissolving("ours", "dbgeom --dissolve ZONE zones.shp -o"),
        [dissolving("GEOS", f"{GEOMETRY} dissolve"), dissolving("mapshaper", "mapshaper zones.shp -quiet -dissolve ZONE -o")]),
    Job("points within cells", 4, "spots.csv",
        ours("dbgeom -x X -y Y --within zones.shp spots.csv | dbtab --to csv -f ID,CELL,ZONE", CSV_ROWS),
        [Side("GEOS", f"{GEOMETRY} within", CSV_ROWS),
         Side("mapshaper", "mapshaper spots.csv -quiet -points x=X y=Y -join zones.shp -filter-fields ID,CELL,ZONE -o format=csv -", CSV_ROWS)],
        ordered_by=1),
]
