//! Field types strung together with `+`.

use std::collections::HashSet;

use super::Compiler;
use super::params::LARGEST_SIZE;
use super::types::{Site, Typed, is_elastic};
use crate::fill::plan::{Content, Draw, Form, Piece, Shape, Share};
use crate::fill::script::Span;
use crate::fill::values::Extent;
use crate::fill::values::counter::Face;
use crate::fill::values::distribution::Distribution;
use crate::fill::values::random::Stream;
use crate::table::{self, Kind, Result};

/// The types of a chain. A plus before a digit is a sign.
fn links(mut types: Span) -> Vec<Span> {
    let mut links = Vec::new();
    while !types.is_empty() {
        let whole = types;
        let mut len = types.take("+").text().len();
        while types.text().starts_with(|first: char| first.is_ascii_digit()) {
            len = whole.text().len() - types.text().len() + types.take("+").text().len();
        }
        links.push(whole.part(0, len));
    }
    links
}

/// The texts of the expressions among a chain's types.
pub fn expressions(types: Span) -> impl Iterator<Item = String> {
    let computed = links(types).into_iter().filter(|link| link.peek().is("EXPRESSION"));
    computed.filter_map(|link| link.split(";").find(|param| param.is_quoted())).map(Span::value)
}

/// Prepares a random piece to be drawn without repeats. Returns the positions of a list's distinct values.
fn narrow(piece: &mut Piece) -> Option<Vec<u64>> {
    match &mut piece.shape {
        Shape::Words(words, _) => piece.span = words.spell_codes(),
        Shape::Template(template, stream) => {
            let codes = template.codes()?;
            (piece.span, piece.shape) = (codes.count, Shape::Codes(codes, *stream));
        }
        Shape::Face(Face::Texts(texts)) => {
            let mut seen = HashSet::new();
            let distinct: Vec<_> = (0..)
                .zip(texts.iter())
                .filter(|(_, text)| seen.insert(*text))
                .map(|(at, _)| at)
                .collect();
            piece.span = distinct.len() as u64;
            return Some(distinct);
        }
        _ => {}
    }
    None
}

/// Makes the random pieces of a chain the digits of one shuffle, as far as 64 bits go.
fn draw_without_repeats(pieces: &mut [Piece], stream: Stream) {
    let mut combinations = 1u64;
    for piece in pieces.iter_mut() {
        if let Shape::Lifelike(rule) = &mut piece.shape {
            rule.is_numbered = true;
        }
        if matches!(
            piece.draw,
            Draw::Random(Distribution::Uniform, _) | Draw::Deck { times: 1, .. }
        ) {
            let among = narrow(piece);
            if let Some(more) = combinations.checked_mul(piece.span) {
                piece.draw = Draw::Unique(Share { stream, before: combinations, after: 1, among });
                combinations = more;
            }
        }
    }
    for piece in pieces {
        if let Draw::Unique(share) = &mut piece.draw {
            share.after = combinations / share.before / piece.span;
        }
    }
}

impl Compiler<'_> {
    pub(super) fn chain(
        &mut self,
        types: Span,
        mut site: Site,
        is_unique: bool,
    ) -> Result<(Content, Form)> {
        let links = links(types.given().ok_or_else(|| types.error("the field type is missing"))?);
        let Site { size, stream, .. } = site;
        site.is_alone = links.len() == 1;

        // Text with no size of its own comes last, to share the room that the others leave.
        let (elastic, rigid): (Vec<_>, Vec<_>) =
            links.into_iter().enumerate().partition(|&(_, link)| is_elastic(link));
        let (mut typed, mut taken) = (Vec::new(), 0);
        for (done, &(piece, link)) in rigid.iter().chain(&elastic).enumerate() {
            let sharing = (rigid.len() + elastic.len() - done).min(elastic.len()).max(1);
            site.left = size.map(|size| (size.saturating_sub(taken) / sharing).max(1));
            let one = self
                .field_type(link, &Site { piece, stream: stream.numbered(piece as u64), ..site })?;
            taken += one.extent.longest;
            if taken > 2 * LARGEST_SIZE {
                return Err(link
                    .error(format!("the types are past the limit of {LARGEST_SIZE} characters")));
            }
            typed.insert(typed.partition_point(|&(earlier, _)| earlier < piece), (piece, one));
        }

        let extent: Extent = typed.iter().map(|(_, one)| one.extent).sum();
        let size = size.unwrap_or(extent.longest.max(1));
        let (kind, decimals) = match typed.as_slice() {
            [(_, Typed { kind: Kind::Numeric, .. })] if size > table::Field::WIDEST_NUMBER => {
                (Kind::Text, 0)
            }
            [(_, Typed { kind, decimals, .. })] => (*kind, *decimals),
            _ => (Kind::Text, 0),
        };
        let mut pieces: Vec<_> = typed.into_iter().map(|(_, one)| one.piece).collect();
        if is_unique {
            draw_without_repeats(&mut pieces, stream);
        }
        Ok((Content::Chain(pieces), Form { kind, size, decimals, extent }))
    }
}
