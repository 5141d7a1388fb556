//! Text input as a source of records.

mod chunks;

mod source;

pub use crate::format::text::TextOptions;

use self::chunks::Chunks;
use self::source::TextSource;
use super::parallel::{self, Stage};
use super::{Input, Provenance, ReadOptions, Reader};
use crate::format::text::{Layout, Plan, Quoting, Survey};
use crate::table::{Encoding, Result, notice};

/// Reads an input that is known to be text.
pub fn open(input: Input, options: &ReadOptions) -> Result<Reader> {
    let name = input.name().to_owned();
    let mut chunks = Chunks::new(input, options)?;
    let mut layout = Layout::sniff(chunks.sample()?, &name, &options.text)?;
    if layout.has_headings() {
        chunks.refuse_cut_headings(layout.body)?;
    }
    chunks.start_after(layout.body)?;
    let (plan, count) = match options.text.schema.clone() {
        Some(fields) => {
            guess_quoting(&mut layout, chunks.sample()?, &options.text)?;
            let decoded = chunks.encoding();
            let encoding =
                options.encoding.filter(|_| decoded == Encoding::UTF8).unwrap_or(decoded);
            let encoding = options.text.schema_encoding.unwrap_or(encoding);
            (Plan::declared(layout, fields, [decoded, encoding], &options.text)?, None)
        }
        None => {
            let survey = survey_fully(&mut chunks, &mut layout, &options.text)?;
            layout.conventions.iter_mut().for_each(|conventions| chunks.complete(conventions));
            let count = survey.records();
            (survey.into_plan(layout, &options.text)?, Some(count))
        }
    };
    let format = plan.layout.syntax.to_string();
    let provenance = Provenance { format, is_text: true, ..Provenance::default() };
    Ok(Reader::new(plan.schema.clone(), count, provenance, Box::new(TextSource::new(chunks, plan))))
}

/// With no first pass, the sample has to show the quoting of a TSV.
fn guess_quoting(layout: &mut Layout, sample: &[u8], options: &TextOptions) -> Result<()> {
    if layout.quoting_is_open {
        let mut survey = Survey::default();
        survey.merge(Survey::of(&mut sample.to_vec(), layout, options))?;
        layout.settle_quoting(survey.quoting(layout).unwrap_or(Quoting::CellByCell));
    }
    Ok(())
}

/// Surveys all the rows: twice, if they turn out to have quotes or escapes that were not expected.
fn survey_fully(chunks: &mut Chunks, layout: &mut Layout, options: &TextOptions) -> Result<Survey> {
    let mut survey = Survey::default();
    let outcome = survey_into(&mut survey, chunks, layout, options);
    let quoting = if survey.has_escaped_quotes(outcome.is_err()) {
        Quoting::EscapedQuotes
    } else if outcome.is_ok() && layout.quoting_is_open {
        let Some(quoting) = survey.quoting(layout) else {
            layout.settle_quoting(Quoting::None);
            layout.allow_escapes();
            return chunks.rewind().map(|()| survey);
        };
        quoting
    } else {
        return outcome.and_then(|()| chunks.rewind()).map(|()| survey);
    };
    layout.settle_quoting(quoting);
    if quoting != Quoting::None {
        survey = Survey::default();
        chunks.rewind()?;
        survey_into(&mut survey, chunks, layout, options)?;
    }
    chunks.rewind().map(|()| survey)
}

fn survey_into(
    whole: &mut Survey,
    chunks: &mut Chunks,
    layout: &Layout,
    options: &TextOptions,
) -> Result<()> {
    type State = (Vec<u8>, Survey);
    let threads = chunks.threads();
    let stage = Stage {
        start: |(chunk, _): &mut State| chunks.next(&layout.syntax, chunk),
        work: |(chunk, survey): &mut State, _: parallel::Turn| {
            *survey = Survey::of(chunk, layout, options);
            Ok(())
        },
        finish: |(_, survey): &mut State| {
            notice::progress("rows surveyed", whole.records(), None);
            whole.merge(std::mem::take(survey))
        },
    };
    parallel::in_order(threads, State::default, stage).map(drop)
}
