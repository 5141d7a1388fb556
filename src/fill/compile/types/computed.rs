//! `EXPRESSION`: a value computed from earlier fields.

use super::{Site, Typed, ranges};
use crate::fill::compile::Compiler;
use crate::fill::plan::{Draw, Formula, Shape};
use crate::fill::script::{Span, fold};
use crate::fill::values::Extent;
use crate::fill::values::number::{Digits, Notation};
use crate::ops::expr::Expression;
use crate::table::{Family, Kind, Result, Schema};

impl Compiler<'_> {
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
        let compile = |schema: &Schema| {
            Expression::compile(&source, schema).map_err(|error| {
                let escapes = source.get(..error.at).unwrap_or("").matches('"').count();
                let at =
                    Some(1 + error.at + escapes).filter(|&at| written.text().is_char_boundary(at));
                written.after(at.unwrap_or(0)).error(error.message)
            })
        };
        let every = table.schema(&(0..table.fields.len()).collect::<Vec<_>>())?;
        let inputs = compile(&every)?.fields();
        // The fields that it does not read keep their numbers, and take no room in its record.
        let mut fields = every.fields();
        for (_, unread) in fields.iter_mut().enumerate().filter(|(at, _)| !inputs.contains(at)) {
            (unread.kind, unread.width) = (Kind::Text, 0);
        }
        let (expression, schema) = (compile(&Schema::new(fields)?)?, table.schema(&inputs)?);

        let forms = || inputs.iter().map(|&field| table.fields[field].form);
        let size = size.min(site.size.unwrap_or(size));
        let (kind, decimals, mut extent) = match expression.family() {
            Some(Family::Number) => {
                let decimals =
                    stated_decimals.or(forms().map(|form| form.decimals).max()).unwrap_or(0);
                ranges::check_point_fits(decimals, Some(size), written)?;
                (Kind::Numeric, decimals, Extent::ascii(size))
            }
            Some(Family::Logical) => (Kind::Logical, 0, Extent::ascii(1)),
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
        let may_round = stated_decimals.is_some();
        let shape =
            Shape::Computed(Box::new(Formula { expression, inputs, schema, notation, may_round }));
        Ok(Typed { kind, decimals, ..Typed::text(shape, Draw::Fixed(0), 1, extent) })
    }
}
