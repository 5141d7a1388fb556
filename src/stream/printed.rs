//! Printed text on its way out: the head, the lines, and the foot.

use super::{Outlet, Staging};
use crate::format::print::{Frame, Lines, Statements};
use crate::format::text::Charset;
use crate::table::{Context, Result};

/// An open output for the lines of one frame.
pub struct PrintedOutlet {
    outlet: Outlet,
    /// Waits for the first lines, so that an early failure writes nothing.
    head: Vec<u8>,
    /// What the next line starts with that it should not, since no line came before it.
    needless: usize,
    foot: Vec<u8>,
    statements: Option<Statements>,
    charset: Charset,
}

impl PrintedOutlet {
    /// Nothing is written yet.
    pub fn new(outlet: Outlet, frame: Frame) -> Self {
        let Frame { head, between, foot, statements, charset, .. } = frame;
        Self { outlet: outlet.paged(), head, needless: between.len(), foot, statements, charset }
    }

    /// Writes the next lines.
    pub fn write(&mut self, lines: &Lines) -> Result<()> {
        let head = std::mem::take(&mut self.head);
        self.send(&head)?;
        if let Some(statements) = &mut self.statements {
            return statements.write(lines, &mut |bytes| self.outlet.write(bytes));
        }
        match lines.bytes() {
            [] => Ok(()),
            bytes => {
                let needless = std::mem::take(&mut self.needless);
                self.send(&bytes[needless..])
            }
        }
    }

    fn send(&mut self, text: &[u8]) -> Result<()> {
        let encoded = self.charset.encode(text).in_file(self.outlet.name())?;
        self.outlet.write(&encoded)
    }

    /// Ends the text. A named file appears when the staging is committed.
    pub fn stage(mut self) -> Result<Staging> {
        if let Some(statements) = &mut self.statements {
            statements.close(&mut |bytes| self.outlet.write(bytes))?;
        }
        self.send(&[&self.head[..], &self.foot].concat())?;
        Ok(self.outlet.stage())
    }
}
