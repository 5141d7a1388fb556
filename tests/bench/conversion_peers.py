"""The peers of dbconv. Each imports only what it needs, since its start is timed too."""
import sys


def sheet():
    import polars
    return polars.read_csv("sheet.tsv", separator="\t", try_parse_dates=True)


def read():
    import polars
    polars.read_excel("sheet.xlsx").write_csv(sys.stdout.buffer, separator="\t")


def polars():
    sheet().write_excel("peer.xlsx")


def openpyxl():
    import openpyxl
    frame, book = sheet(), openpyxl.Workbook(write_only=True)
    page = book.create_sheet()
    for row in [frame.columns, *frame.iter_rows()]:
        page.append(row)
    book.save("peer.xlsx")


def parquet():
    """GDAL's reader feeds Arrow's writer, as in ogr2ogr -f Parquet, which few builds have."""
    import pyarrow.parquet
    import pyogrio
    with pyogrio.open_arrow("orders.dbf", read_geometry=False, use_pyarrow=True) as (_, batches):
        with pyarrow.parquet.ParquetWriter("peer.parquet", batches.schema) as writer:
            for batch in batches:
                writer.write_batch(batch)


{job.__name__: job for job in (read, polars, openpyxl, parquet)}[sys.argv[1]]()
