//! `EXPRESSION`: a value computed from earlier fields, and from related records.

use super::{Site, Typed, ranges};
use crate::fill::compile::Compiler;
use crate::fill::compile::mentions::{Mention, Subject, mentions};
use crate::fill::plan::{Draw, FieldId, Form, Formula, Related, Shape};
use crate::fill::script::{Span, fold};
use crate::fill::values::Extent;
use crate::fill::values::dates::MOMENT_LEN;
use crate::fill::values::number::{Digits, Notation};
use crate::ops::expr::Expression;
use crate::table::{Family, Kind, Result, Schema, names};

/// An expression in which all that lies beyond the record has become the name of a field.
#[derive(Default)]
struct Rewritten {
    text: String,
    /// Those fields, each with its name.
    extra: Vec<(String, Related)>,
    /// Offsets in the new text, each with the bytes that were added before it.
    shifts: Vec<(usize, usize)>,
}

impl Rewritten {
    fn original_offset(&self, at: usize) -> usize {
        at - self.shifts.iter().rfind(|(from, _)| *from <= at).map_or(0, |&(_, added)| added)
    }
}

/// Where an offset in the expression `source` stands in the script.
fn place<'a>(written: Span<'a>, source: &str, at: usize) -> Span<'a> {
    let escapes = source.get(..at).unwrap_or("").matches('"').count();
    written.after(
        Some(1 + at + escapes).filter(|&at| written.text().is_char_boundary(at)).unwrap_or(0),
    )
}

/// Whether an expression that gives dates may give them a time of day.
fn may_have_time(source: &str, mut inputs: impl Iterator<Item = Form>) -> bool {
    let holds_time = |form: Form| {
        form.kind == Kind::DateTime
            || form.kind == Kind::Text && form.extent.longest >= "YYYY-MM-DD HH:MM".len()
    };
    [":", "%H", "%T", "ADD_SECONDS(", "NOW("].iter().any(|sign| fold(source).contains(sign))
        || inputs.any(holds_time)
}

impl Compiler<'_> {
    /// The field of `table` that an expression names at `place`.
    fn mentioned_field(&self, table: usize, name: &str, place: Span) -> Result<FieldId> {
        let known = || self.plan.tables[table].fields.iter().map(|field| field.name.as_str());
        let field = known().position(|known| fold(known) == fold(name)).ok_or_else(|| {
            let hint = names::suggest(name, known()).unwrap_or_default();
            place.error(format!("{} has no field '{name}'{hint}", self.plan.tables[table].name))
        })?;
        Ok(FieldId { table, field })
    }

    /// The PF-KEY by which the table called `child` descends from `parent`.
    fn parent_key_of(&self, child: &str, parent: usize, place: Span) -> Result<FieldId> {
        let mut tables = self.plan.tables.iter().enumerate();
        let key =
            tables.find(|(_, table)| fold(&table.name) == fold(child)).and_then(|(at, table)| {
                let key = table.fanout().filter(|fanout| fanout.key.table == parent)?.key;
                let field = table.fields.iter().position(|it| it.content.key() == Some(key))?;
                Some(FieldId { table: at, field })
            });
        key.ok_or_else(|| {
            let parent = &self.plan.tables[parent].name;
            place.error(format!(
                "'{child}' is not a data base whose first PF-KEY refers to {parent}"
            ))
        })
    }

    /// What a subject stands for in an expression of `table`, unless the record itself has it.
    fn related(&self, subject: Subject, mut table: usize, place: Span) -> Result<Option<Related>> {
        Ok(Some(match subject {
            Subject::Name(_) => return Ok(None),
            Subject::ChildNumber if self.plan.tables[table].fanout().is_none() => {
                return Err(place.error("child_number() needs a PF-KEY in its data base"));
            }
            Subject::ChildNumber => Related::ChildNumber,
            Subject::Count { child } => Related::Count(self.parent_key_of(&child, table, place)?),
            Subject::Sum { child, field } => {
                let child = self.parent_key_of(&child, table, place)?.table;
                let id = self.mentioned_field(child, &field, place)?;
                if self.plan.field(id).form.kind != Kind::Numeric {
                    return Err(place.error(format!("'{field}' is not a number, so it has no sum")));
                }
                Related::Sum(id)
            }
            Subject::Path(names) => {
                let mut path = Vec::new();
                for name in &names {
                    if let Some(&last) = path.last() {
                        let field = self.plan.field(last);
                        let no_key = || {
                            format!(
                                "{} is not a PF-KEY or an SF-KEY, so it picks no record",
                                field.name
                            )
                        };
                        table = field.content.key().ok_or_else(|| place.error(no_key()))?.table;
                    }
                    path.push(self.mentioned_field(table, name, place)?);
                }
                Related::Picked(path)
            }
        }))
    }

    fn rewrite(&self, written: Span, source: &str, table: usize) -> Result<Rewritten> {
        let (mut new, mut done) = (Rewritten::default(), 0);
        for Mention { subject, place: range } in mentions(source) {
            let Some(related) =
                self.related(subject, table, place(written, source, range.start))?
            else {
                continue;
            };
            let name = &source[range.clone()];
            new.text += &format!("{}[{}]", &source[done..range.start], name.replace(']', "]]"));
            new.shifts.push((new.text.len(), new.text.len() - range.end));
            if !new.extra.iter().any(|(known, _)| known == name) {
                new.extra.push((name.to_owned(), related));
            }
            done = range.end;
        }
        new.text += &source[done..];
        Ok(new)
    }

    fn form_of(&self, related: &Related) -> Form {
        let size = Related::TOTAL_SIZE;
        let total =
            |decimals| Form { kind: Kind::Numeric, size, decimals, extent: Extent::ascii(size) };
        match related {
            Related::Picked(path) => self.plan.field(path[path.len() - 1]).form,
            Related::Sum(id) => total(self.plan.field(*id).form.decimals),
            Related::Count(_) | Related::ChildNumber => total(0),
        }
    }

    /// `EXPRESSION;size;"text";decimals`.
    pub(super) fn expression_type(
        &self,
        mut params: Span,
        size: usize,
        site: &Site,
    ) -> Result<Typed> {
        let written = params.need("the expression")?;
        if !written.is_quoted() {
            return Err(written.error("an expression goes in double quotes"));
        }
        let stated_decimals = params.param().given().map(ranges::decimals).transpose()?;
        params.finish()?;

        let (table, source) = (&self.plan.tables[site.field.table], written.value());
        let rewritten = self.rewrite(written, &source, site.field.table)?;
        let compile = |fields| {
            Expression::compile(&rewritten.text, &Schema::new(fields)?).map_err(|error| {
                place(written, &source, rewritten.original_offset(error.at)).error(error.message)
            })
        };
        let own = table.fields.iter().map(|field| (&field.name, field.form));
        let extra = rewritten.extra.iter().map(|(name, related)| (name, self.form_of(related)));
        let (mut fields, every): (Vec<_>, Vec<_>) =
            own.chain(extra).map(|(name, form)| (form.declare(name), form)).unzip();
        let mut inputs = compile(fields.clone())?.fields();
        inputs.retain(|&field| field < table.fields.len());
        let read: Vec<_> = inputs.iter().copied().chain(table.fields.len()..every.len()).collect();
        let schema = Schema::new(read.iter().map(|&at| fields[at].clone()).collect())?;
        // The fields that it does not read keep their numbers, and take no room in its record.
        for (_, unread) in fields.iter_mut().enumerate().filter(|(at, _)| !read.contains(at)) {
            (unread.kind, unread.width) = (Kind::Text, 0);
        }
        let expression = compile(fields)?;

        let forms = || read.iter().map(|&at| every[at]);
        let size = size.min(site.size.unwrap_or(size));
        let (kind, decimals, mut extent) = match expression.family() {
            Some(Family::Number) => {
                let decimals =
                    stated_decimals.or(forms().map(|form| form.decimals).max()).unwrap_or(0);
                ranges::check_point_fits(decimals, Some(size), written)?;
                (Kind::Numeric, decimals, Extent::ascii(size))
            }
            Some(Family::Logical) => (Kind::Logical, 0, Extent::ascii(1)),
            Some(Family::Date) if size >= MOMENT_LEN && may_have_time(&source, forms()) => {
                (Kind::DateTime, 0, Extent::ascii(MOMENT_LEN))
            }
            Some(Family::Date) => {
                (Kind::Date, 0, Extent::ascii(ranges::date_len(Some(size), written)?))
            }
            _ => {
                let is_ascii = source.is_ascii()
                    && !fold(&source).contains("CHR(")
                    && forms().all(|form| form.extent.extra_bytes == 0);
                let extra_bytes = if is_ascii { 0 } else { (char::MAX.len_utf8() - 1) * size };
                (
                    Kind::Text,
                    0,
                    Extent { extra_bytes, may_hold_quotes: true, ..Extent::ascii(size) },
                )
            }
        };
        extent.may_be_blank = true;
        let notation =
            Notation { decimals, width: extent.longest, ..Notation::plain(Digits::DECIMAL) };
        let related = rewritten.extra.into_iter().map(|(_, related)| related).collect();
        let may_round = stated_decimals.is_some();
        let formula = Formula { expression, inputs, related, schema, notation, may_round };
        let shape = Shape::Computed(Box::new(formula));
        Ok(Typed { kind, decimals, ..Typed::text(shape, Draw::Fixed(0), 1, extent) })
    }
}
