"""geometry_peers.py JOB: the peers' side of the geometry benchmarks, and what a layer holds."""
import sys

import numpy as np
import pyogrio.raw
import shapely


def summarise(geometries):
    """Distinct shapes, and their total area or the sum of their coordinates."""
    if shapely.get_dimensions(geometries[0]) == 2:
        print(len(geometries), round(shapely.area(geometries).sum()))
    else:
        distinct = np.unique(shapely.get_coordinates(geometries), axis=0)
        print(len(distinct), (distinct * 100).round().astype(np.int64).sum())


def points():
    meta, _, _, columns = pyogrio.raw.read("points.dbf")
    geometry = shapely.to_wkb(shapely.points(columns[1], columns[2]))
    pyogrio.raw.write("peer.pnt", geometry, columns, meta["fields"], driver="MiraMonVector", geometry_type="Point", crs="EPSG:25831")


def cells():
    polygons = shapely.from_wkt([line.split("\t")[1] for line in open("cells.tsv")][1:])
    borders = shapely.node(shapely.multilinestrings(shapely.get_parts(shapely.boundary(polygons))))
    summarise(shapely.get_parts(shapely.polygonize([borders])))


def dissolve(output):
    meta, _, cells, (_, zones) = pyogrio.raw.read("zones.shp")
    cells, names = shapely.from_wkb(cells), np.unique(zones)
    unions = [shapely.union_all(cells[zones == name]) for name in names]
    pyogrio.raw.write(output, shapely.to_wkb(unions), [names], ["ZONE"], geometry_type="MultiPolygon", crs=meta["crs"])


def within():
    _, _, cells, (numbers, zones) = pyogrio.raw.read("zones.shp")
    spots = np.loadtxt("spots.csv", delimiter=",", skiprows=1)
    cell, spot = shapely.STRtree(shapely.points(spots[:, 1:])).query(shapely.from_wkb(cells), "intersects")
    holder = np.empty(len(spots), int)
    holder[spot] = cell
    rows = zip(spots[:, 0].astype(int).tolist(), numbers[holder].tolist(), zones[holder].tolist())
    sys.stdout.write("ID,CELL,ZONE\n" + "".join(map("%d,%d,%d\n".__mod__, rows)))


if sys.argv[1] == "summarise":
    summarise(shapely.from_wkb(pyogrio.raw.read(sys.argv[2], columns=[])[2]))
else:
    {"points": points, "cells": cells, "dissolve": dissolve, "within": within}[sys.argv[1]](*sys.argv[2:])
