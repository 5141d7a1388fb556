//! Several tables as one, in a structure that loses no value of any.

mod reshaped;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

pub use reshaped::reshaped;

use reshaped::reshaped_over;

use crate::geom::crs;
use crate::stream::{Provenance, Reader, Source};
use crate::table::fit::{self, Recoding};
use crate::table::{
    BlockBuf, Column, Context, Draft, Encoding, Error, Field, Fit, Result, Schema, Value, names,
};

/// Opens a table again that was put aside.
pub type Reopen = Box<dyn FnOnce() -> Result<Reader> + Send>;

/// One input. It need not stay open until its turn, so any number can be joined.
pub struct Part {
    name: PathBuf,
    schema: Schema,
    count: Option<u64>,
    /// Its fields, as wide as their text is in the common encoding.
    fields: Vec<Field>,
    open: Reopen,
}

impl Part {
    /// A part that stays open.
    pub fn new(reader: Reader) -> Self {
        let schema = reader.schema().clone();
        Self {
            name: reader.name().to_owned(),
            count: reader.count(),
            fields: schema.fields(),
            schema,
            open: Box::new(|| Ok(reader)),
        }
    }

    /// The same part, closed until it is needed.
    pub fn put_aside(self, open: Reopen) -> Self {
        Self { open, ..self }
    }

    /// The same part, read in the code page of `recognised` if it has too little text to show its own.
    fn with_guess_of(self, recognised: Option<&Schema>) -> Self {
        let Some(schema) = fit::with_shared_guess(&self.schema, recognised) else { return self };
        let (open, reread) = (self.open, schema.clone());
        let open = Box::new(|| Ok(open()?.with_schema(reread)));
        Self { fields: schema.fields(), schema, open, ..self }
    }

    /// Widens text fields for `encoding`, by as much as their cells need. That takes a first pass.
    fn measured_for(mut self, encoding: Encoding, temp_folder: &Path) -> Result<Self> {
        let may_grow = |column: &&Column| {
            fit::for_encoding(column, column.encoding(), encoding) != *column.field()
        };
        let growing: Vec<_> = self.schema.columns().iter().filter(may_grow).collect();
        if growing.is_empty() {
            return Ok(self);
        }
        // A character that the encoding lacks is reported when its record is converted.
        let mut recoding = Recoding::new(&self.schema, encoding);
        let reader = (self.open)()?.first_pass(temp_folder, |block| {
            for column in &growing {
                block.records().for_each(|record| recoding.take(column, record));
            }
            Ok(())
        })?;
        growing.iter().for_each(|column| self.fields[column.index()] = recoding.field(column));
        Ok(Self { count: reader.count(), open: Box::new(|| Ok(reader)), ..self })
    }
}

/// How tables may differ.
#[derive(Clone, Debug)]
pub struct Rules {
    /// Whether they may have different fields.
    pub union: bool,
    /// The encoding of the result, if the user chose one.
    pub encoding: Option<Encoding>,
    /// What becomes of a value that does not fit after all.
    pub fit: Fit,
    /// Where a pipe is spooled if its text must be measured.
    pub temp_folder: PathBuf,
    /// A last field to add, for the name of each record's input.
    pub source: Option<String>,
}

impl Rules {
    /// The tables have the same fields, and every value stays as it is.
    pub fn strict(temp_folder: &Path) -> Self {
        let temp_folder = temp_folder.to_owned();
        Self { union: false, encoding: None, fit: Fit::Exact, temp_folder, source: None }
    }
}

/// Tables that have been given a common structure.
pub struct Aligned {
    schema: Schema,
    fit: Fit,
    names_source: bool,
    /// Each part, with the position in `schema` of each of its fields.
    parts: VecDeque<(Part, Vec<usize>)>,
}

/// Where each field of `part` is among `fields`, which take any that they lack. A repeated name
/// matches its repeats in order.
fn place_fields(
    part: &Part,
    fields: &mut Vec<Field>,
    first: &Path,
    union: bool,
) -> Result<Vec<usize>> {
    let refuse = |difference: String| {
        Err(Error::data(format!("{difference}; --union joins tables whose fields differ"))
            .in_file(&part.name))
    };
    let mut taken = vec![false; fields.len()];
    let mut places = Vec::new();
    for (index, field) in part.fields.iter().enumerate() {
        let matches = |place: &usize| {
            taken.get(*place) == Some(&false) && names::same(&fields[*place].name, &field.name)
        };
        let place = std::iter::once(index).chain(0..taken.len()).find(matches);
        match place.map(|place| &mut fields[place]) {
            Some(known) if !union && !fit::are_comparable(known, field) => {
                return refuse(format!(
                    "field {} is {} here, but {} in {}",
                    field.name,
                    field.type_name(),
                    known.type_name(),
                    first.display()
                ));
            }
            Some(known) => *known = fit::common_field(known, field),
            None if !union => {
                return refuse(format!("field {} is not in {}", field.name, first.display()));
            }
            None => fields.push(fit::able_to_be_blank(field)),
        }
        place.inspect(|&place| taken[place] = true);
        places.push(place.unwrap_or(fields.len() - 1));
    }
    for (field, _) in fields.iter_mut().zip(taken).filter(|(_, taken)| !taken) {
        if !union {
            return refuse(format!("field {} of {} is missing", field.name, first.display()));
        }
        *field = fit::able_to_be_blank(field);
    }
    Ok(places)
}

/// The encoding that holds the text of all the parts, and their names if those go into a field.
fn encoding_for(parts: &[Part], rules: &Rules) -> Encoding {
    let common = fit::common_encoding(parts.iter().map(|part| &part.schema));
    let holds = |text: &str| {
        text.is_ascii() || common.is_stated() && common.encode_into(text, &mut Vec::new()).is_ok()
    };
    let holds_names = rules.source.as_ref().is_none_or(|field| {
        holds(field) && parts.iter().all(|part| holds(&part.name.to_string_lossy()))
    });
    rules.encoding.unwrap_or(if holds_names { common } else { Encoding::UTF8 })
}

/// A field called `name`, wide enough for the name of any part.
fn source_field(name: &str, parts: &[Part], others: &[Field], encoding: Encoding) -> Result<Field> {
    if name.is_empty() || name.contains(char::is_control) {
        return Err(Error::usage("--source takes the name of a new field"));
    } else if others.iter().any(|field| names::same(&field.name, name)) {
        return Err(Error::usage(format!("there is a field {name} already; choose another name")));
    }
    let width = |part: &Part| {
        let (name, mut stored) = (part.name.to_string_lossy(), Vec::new());
        encoding.encode_into(&name, &mut stored).map_or(name.len(), |()| stored.len())
    };
    Ok(fit::text_field(name, parts.iter().map(width).max().unwrap_or(1), false))
}

impl Aligned {
    /// Finds the common structure of one or more parts.
    pub fn new(parts: Vec<Part>, rules: &Rules) -> Result<Self> {
        let recognised =
            parts.iter().map(|it| &it.schema).find(|it| it.encoding().is_recognised()).cloned();
        let parts: Vec<_> =
            parts.into_iter().map(|it| it.with_guess_of(recognised.as_ref())).collect();
        crs::refuse_mixing(parts.iter().map(|part| (&*part.name, part.schema.columns())))?;
        let encoding = encoding_for(&parts, rules);
        let parts: Vec<_> = parts
            .into_iter()
            .map(|part| part.measured_for(encoding, &rules.temp_folder))
            .collect::<Result<_>>()?;
        let first = parts.first().ok_or_else(|| Error::usage("no input"))?;
        let mut fields = first.fields.clone();
        let places: Vec<_> = parts
            .iter()
            .map(|part| place_fields(part, &mut fields, &first.name, rules.union))
            .collect::<Result<_>>()?;
        if let Some(name) = &rules.source {
            fields.push(source_field(name, &parts, &fields, encoding)?);
        }
        let schema = Schema::settle(fields, encoding, Some(&first.schema))?;
        Ok(Self {
            schema,
            fit: rules.fit,
            names_source: rules.source.is_some(),
            parts: parts.into_iter().zip(places).collect(),
        })
    }

    /// The common structure.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// How many records there are in all, if that is known.
    pub fn count(&self) -> Option<u64> {
        self.parts.iter().try_fold(0u64, |sum, (part, _)| sum.checked_add(part.count?))
    }

    /// Opens the next part, in the common structure.
    pub fn next_reader(&mut self) -> Result<Option<Reader>> {
        let Some((part, places)) = self.parts.pop_front() else { return Ok(None) };
        let reader = (part.open)()?;
        if reader.schema().fields() != part.schema.fields() {
            return Err(Error::data("the table changed while it was being read").in_file(part.name));
        }
        let moves = places.into_iter().enumerate();
        let Some(source) = self.schema.columns().last().filter(|_| self.names_source) else {
            return Ok(Some(reshaped(reader, &self.schema, moves, self.fit)));
        };
        let mut draft = Draft::new(&self.schema, self.fit);
        draft.set(source, Value::text(&*part.name.to_string_lossy())).in_file(&part.name)?;
        Ok(Some(reshaped_over(|| draft, reader, &self.schema, moves)))
    }

    /// All the parts, one after another.
    pub fn into_reader(mut self) -> Result<Reader> {
        if let Some(only) =
            (self.parts.len() == 1).then(|| self.next_reader()).transpose()?.flatten()
        {
            return Ok(only);
        }
        let (schema, count) = (self.schema.clone(), self.count());
        Ok(Reader::new(
            schema,
            count,
            Provenance::default(),
            Box::new(Chain { rest: self, current: None, position: 0 }),
        )
        .named("the inputs"))
    }
}

struct Chain {
    rest: Aligned,
    current: Option<Reader>,
    position: u64,
}

impl Source for Chain {
    fn fill(&mut self, block: &mut BlockBuf, next: u64, limit: u64) -> Result<()> {
        while !self
            .current
            .as_mut()
            .map_or(Ok(false), |reader| reader.read_at_most(block, limit))?
        {
            self.current = self.rest.next_reader()?;
            if self.current.is_none() {
                break;
            }
        }
        block.number_from(next);
        self.position += block.len() as u64;
        Ok(())
    }

    fn jump_to(&mut self, position: u64) -> Result<bool> {
        if self.position > 0 || position == 0 || self.rest.count().is_none() {
            return Ok(false);
        }
        let mut skipped = position;
        while let Some(count) = self
            .rest
            .parts
            .front()
            .and_then(|(part, _)| part.count)
            .filter(|&count| count <= skipped)
        {
            skipped -= count;
            self.rest.parts.pop_front();
        }
        self.current = self.rest.next_reader()?;
        self.current.iter_mut().for_each(|reader| reader.restrict(skipped..u64::MAX));
        self.position = position;
        Ok(true)
    }
}
