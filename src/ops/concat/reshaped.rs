//! A reader whose records are brought to another structure as they are read.

use crate::stream::{Reader, Source};
use crate::table::{BlockBuf, Column, Context, Draft, Fit, Kind, Projection, Result, Schema};

/// `reader` with its records in `schema`. Each move is a field's position there and its position here.
pub fn reshaped(
    reader: Reader,
    schema: &Schema,
    moves: impl Iterator<Item = (usize, usize)>,
    fit: Fit,
) -> Reader {
    reshaped_over(|| Draft::new(schema, fit), reader, schema, moves)
}

/// The same, where the cells that no move fills are those of `draft`, which is made only if need be.
pub fn reshaped_over(
    draft: impl FnOnce() -> Draft,
    reader: Reader,
    schema: &Schema,
    moves: impl Iterator<Item = (usize, usize)>,
) -> Reader {
    let pairs: Vec<_> =
        moves.map(|(from, to)| (&reader.schema().columns()[from], &schema.columns()[to])).collect();
    let stored_alike = |(from, to): &(&Column, &Column)| {
        (from.index(), from.kind, from.width, from.decimals, from.nullable)
            == (to.index(), to.kind, to.width, to.decimals, to.nullable)
            && from.spelling_width == to.spelling_width
            && (from.encoding() == to.encoding()
                || !matches!(from.kind, Kind::Text | Kind::Memo | Kind::Varchar))
    };
    if pairs.len() == schema.columns().len()
        && pairs.len() == reader.schema().columns().len()
        && pairs.iter().all(stored_alike)
    {
        return reader.with_schema(schema.clone());
    }
    let (name, count, provenance) =
        (reader.name().to_owned(), reader.count(), reader.provenance().clone());
    let (projection, input) = (Projection::with_flag(pairs), BlockBuf::new(reader.schema()));
    let first = reader.remaining().start;
    let source =
        Reshaped { reader, first, schema: schema.clone(), projection, draft: draft(), input };
    Reader::new(schema.clone(), count, provenance, Box::new(source)).named(name)
}

struct Reshaped {
    reader: Reader,
    /// The position in `reader` of the first record that is given.
    first: u64,
    schema: Schema,
    projection: Projection,
    draft: Draft,
    input: BlockBuf,
}

impl Source for Reshaped {
    fn fill(&mut self, block: &mut BlockBuf, _next: u64, limit: u64) -> Result<()> {
        let fitting = (BlockBuf::USUAL_BYTES / self.schema.record_len()).max(1);
        self.reader.read_at_most(&mut self.input, limit.min(fitting as u64))?;
        self.projection
            .apply_to_block(self.input.block(), &self.schema, &mut self.draft, block)
            .in_file(self.reader.name())
    }

    /// It goes only forward, and so never to the start.
    fn jump_to(&mut self, position: u64) -> Result<bool> {
        self.reader.restrict(self.first.saturating_add(position)..u64::MAX);
        Ok(position > 0)
    }
}
