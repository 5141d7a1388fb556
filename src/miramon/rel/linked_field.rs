//! Fields of linked tables, as symbols name them: FIELD`LINK`OTHER, and so on down a chain.

use super::{Rel, Target};
use crate::table::names;

impl Rel {
    /// What stands between the steps of such a name.
    pub const STEP_MARK: char = '`';

    /// The first field of `name` that is not there. `lacks` says whether a table is without a field.
    pub fn broken_step<'a>(
        &self,
        name: &'a str,
        lacks: impl Fn(&std::path::Path, &str) -> bool,
    ) -> Option<&'a str> {
        let all = self.links().ok()?;
        let fields: Vec<_> = name.split(Self::STEP_MARK).step_by(2).collect();
        if lacks(&self.table(), fields[0]) {
            return Some(fields[0]);
        }
        let mut links: Vec<_> = all.iter().collect();
        for step in fields.windows(2) {
            // A link's label is not kept, so any link of the field will do.
            links.retain(|link| {
                names::same(&link.field, step[0])
                    && !matches!(&link.target, Target::Table(child) if lacks(child, step[1]))
            });
            if links.is_empty() {
                return Some(step[1]);
            }
            links = links.iter().flat_map(|link| &link.links).collect();
        }
        None
    }
}
