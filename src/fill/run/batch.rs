//! Making the cells of some records of one table.

use jiff::SignedDuration;

use super::Generator;
use super::cells::Cells;
use super::unique::Trial;
use crate::fill::plan::{Content, FieldId, Gate, Piece, Shape, Test};
use crate::fill::values::Slot;
use crate::fill::values::counter::{Face, write_wheels};
use crate::fill::values::dates::{write_date, write_moment};
use crate::fill::values::identifiers::{luhn_digit, write_uuid};
use crate::table::Result;
use crate::table::calendar::Date;

/// The most records in a batch, and the bytes that one aims for: both so that it stays in cache.
const MOST_ROWS: usize = 1024;
const USUAL_BYTES: usize = 128 << 10;

/// The cells of a table's fields, in the order of the plan. Those that were not needed are empty.
pub type Batch = Vec<Cells>;

/// One field of some records, while it is being made.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub id: FieldId,
    /// The positions of the records, from 0.
    pub rows: &'a [u64],
    /// Which of them are filled, if not all.
    pub filled: Option<&'a [bool]>,
    pub earlier: &'a [Cells],
    pub trial: Option<Trial<'a>>,
}

/// The day that is `days` after `first`, within a range that has been checked.
#[inline]
fn day_after(first: Date, days: u64) -> Date {
    first.saturating_add(SignedDuration::from_hours(24 * days as i64))
}

impl Gate {
    /// Which of the records pass, unless all do. `batch` has the cells that are tested.
    pub fn passes(&self, rows: &[u64], batch: &[Cells]) -> Option<Vec<bool>> {
        match self {
            Self::Open => None,
            Self::Random(chance, stream) => {
                Some(rows.iter().map(|&row| chance.happens(stream.at(row))).collect())
            }
            Self::Tested { field, test, wanted } => Some(batch[*field].test(test, *wanted)),
        }
    }
}

impl Generator<'_> {
    /// How many records of a table to make at once.
    pub(super) fn batch_len(&self, table: usize) -> usize {
        let forms = self.plan.tables[table].fields.iter().map(|field| field.form);
        let bytes: usize = forms.map(|form| form.size.max(form.extent.room()) + Slot::SLACK).sum();
        (USUAL_BYTES / bytes.max(1)).clamp(1, MOST_ROWS)
    }

    /// The cells of the `wanted` fields, and of those that they need, in the records at `rows`.
    pub(super) fn batch(&self, table: usize, rows: &[u64], wanted: &[usize]) -> Result<Batch> {
        self.trial_batch(table, rows, wanted, None)
    }

    /// The same, with the seeds of `trial` for the fields that its constraint draws again.
    pub(super) fn trial_batch(
        &self,
        table: usize,
        rows: &[u64],
        wanted: &[usize],
        trial: Option<Trial>,
    ) -> Result<Batch> {
        let fields = &self.plan.tables[table].fields;
        let mut needed = vec![false; wanted.iter().max().map_or(0, |last| last + 1)];
        wanted.iter().for_each(|&field| needed[field] = true);
        for field in (0..needed.len()).rev() {
            if needed[field] {
                fields[field].needs.iter().for_each(|&need| needed[need] = true);
            }
        }
        let mut batch = Batch::with_capacity(needed.len());
        for (field, is_needed) in needed.into_iter().enumerate() {
            let id = FieldId { table, field };
            let cells = is_needed.then(|| {
                self.make(id, rows, &batch, trial).map_err(|error| self.locate(error, id))
            });
            batch.push(cells.transpose()?.unwrap_or_default());
        }
        Ok(batch)
    }

    /// The cells of one field in the records at `rows`, however many those are.
    pub(super) fn column(&self, id: FieldId, rows: &[u64]) -> Result<Cells> {
        let of = |rows| {
            self.batch(id.table, rows, &[id.field]).map(|mut batch| batch.pop().unwrap_or_default())
        };
        let field = self.plan.field(id);
        let at_once = self.batch_len(id.table);
        if field.needs.is_empty() || rows.len() <= at_once {
            return of(rows);
        }
        let mut cells = Cells::default();
        rows.chunks(at_once).try_for_each(|rows| of(rows).map(|more| cells.append(&more)))?;
        Ok(cells)
    }

    /// The same for the field that a key refers to. If the records lie close together, each is made once.
    pub(super) fn copies(&self, id: FieldId, rows: &[u64]) -> Result<Cells> {
        let (first, last) =
            rows.iter().fold((u64::MAX, 0), |(first, last), &row| (row.min(first), row.max(last)));
        if last.checked_sub(first).is_none_or(|distance| distance >= rows.len() as u64) {
            return self.column(id, rows);
        }
        let originals = self.column(id, &(first..last + 1).collect::<Vec<_>>())?;
        Ok(originals.gather(rows.iter().map(|row| (row - first) as usize)))
    }

    /// Which of the records at `rows` give `wanted` when a field is tested.
    pub(super) fn test(
        &self,
        id: FieldId,
        rows: &[u64],
        test: &Test,
        wanted: bool,
    ) -> Result<Vec<bool>> {
        let mut passes = Vec::with_capacity(rows.len());
        for rows in rows.chunks(self.batch_len(id.table)) {
            passes.extend(self.column(id, rows)?.test(test, wanted));
        }
        Ok(passes)
    }

    fn make(
        &self,
        id: FieldId,
        rows: &[u64],
        earlier: &[Cells],
        trial: Option<Trial>,
    ) -> Result<Cells> {
        let field = self.plan.field(id);
        let filled = field.gate.passes(rows, earlier);
        let job = Job { id, rows, filled: filled.as_deref(), earlier, trial };
        let pieces = match &field.content {
            Content::Parent(key) => return self.copies(*key, &self.parent_rows(id.table, rows)?),
            Content::Foreign(key, draw) => return self.foreign(job, *key, draw),
            Content::Chain(pieces) => pieces,
        };
        let form = field.form;
        let mut cells = Cells::new(rows.len(), form.extent.room());
        let seeds = self.seeds(id, rows, trial)?;
        pieces.iter().try_for_each(|piece| self.append(job, piece, &seeds, &mut cells))?;
        if form.extent.longest > form.size {
            cells.edit(None, |_, slot| {
                slot.cut(0, form.size).then(|| self.warn_of_cut(id));
                Ok(())
            })?;
        }
        Ok(cells)
    }

    /// Adds a piece to each cell.
    fn append(&self, job: Job, piece: &Piece, seeds: &[u64], cells: &mut Cells) -> Result<()> {
        let drawn = self.draw(job.id, &piece.draw, piece.span, job.rows, seeds)?;
        let starts: Vec<_> = piece.cut.iter().flat_map(|_| cells.iter().map(<[u8]>::len)).collect();
        let mut each = |write: &mut dyn FnMut(usize, &mut Slot)| {
            cells.edit(job.filled, |index, slot| {
                write(index, slot);
                Ok(())
            })
        };
        match &piece.shape {
            Shape::Face(Face::Numbers(ladder, notation)) => {
                cells.edit(job.filled, |index, slot| {
                    let fits = notation.write(ladder.at(drawn[index]), slot);
                    if fits {
                        Ok(())
                    } else {
                        self.overflow(job.id, job.rows[index], notation.width)
                    }
                })
            }
            Shape::Face(Face::Texts(texts)) => cells.edit(job.filled, |index, slot| {
                slot.push(texts[drawn[index] as usize].as_bytes());
                Ok(())
            }),
            Shape::Words(words, stream) => {
                each(&mut |index, slot| words.write(drawn[index], stream.at(seeds[index]), slot))
            }
            Shape::Wheels(wheels) => {
                let mut positions = Vec::new();
                each(&mut |index, slot| write_wheels(wheels, drawn[index], &mut positions, slot))
            }
            Shape::Day(first, len) => {
                each(&mut |index, slot| write_date(day_after(*first, drawn[index]), *len, slot))
            }
            Shape::FormattedDay(first, pattern) => {
                each(&mut |index, slot| pattern.write(day_after(*first, drawn[index]).into(), slot))
            }
            Shape::Moment(first) => each(&mut |index, slot| {
                let moment = first.saturating_add(SignedDuration::from_secs(drawn[index] as i64));
                write_moment(moment, slot)
            }),
            Shape::Lifelike(rule) => {
                each(&mut |index, slot| rule.write(job.rows[index], seeds[index], slot))
            }
            Shape::Template(template, stream) => {
                each(&mut |index, slot| template.write(&mut stream.at(seeds[index]), slot))
            }
            Shape::Codes(codes, stream) => {
                each(&mut |index, slot| codes.write(drawn[index], stream.at(seeds[index]), slot))
            }
            Shape::Uuid(stream) => {
                each(&mut |index, slot| write_uuid(stream.at(seeds[index]), slot))
            }
            Shape::CheckDigit => {
                each(&mut |_, slot| slot.push_byte(luhn_digit(&slot.bytes[..slot.len])))
            }
            Shape::Computed(formula) => self.compute(job, formula, cells),
        }?;
        let Some(size) = piece.cut else { return Ok(()) };
        cells.edit(None, |index, slot| {
            slot.cut(starts[index], size).then(|| self.warn_of_cut(job.id));
            Ok(())
        })
    }
}
