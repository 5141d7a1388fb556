"""Comparing a table of ours with DuckDB's answer to a query."""
import datetime
import math

from support import Case


class Answers(Case):
    def assert_answers(self, line, database, query):
        """The same rows in the same order. Only where DuckDB has a double may a number differ, in its last digits."""
        theirs = database.sql(query).fetchall()
        ours = [tuple(record.values()) for record in self.records(line)]
        self.assertTrue(theirs and theirs != [(None,)], "the query finds nothing")
        self.assertEqual(len(ours), len(theirs))
        for our_row, their_row in zip(ours, theirs):
            self.assertEqual(tuple(like(*pair) for pair in zip(our_row, their_row, strict=True)), their_row)


def like(ours, theirs):
    """Our value in the form of theirs."""
    if ours in ("", None):
        return theirs if theirs in ("", None) else None
    if isinstance(theirs, float) and math.isclose(ours, theirs, rel_tol=1e-12, abs_tol=1e-12):
        return theirs
    if isinstance(theirs, datetime.date):
        return type(theirs).fromisoformat(ours)
    return ours
