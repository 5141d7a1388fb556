//! Writing a format that another tool of the suite handles, by running that tool.

use std::fs::File;
use std::io::Seek;
use std::os::fd::OwnedFd;
use std::path::Path;
use std::process::Stdio;

use super::children::{self, Step};
use super::encoder::Encoder;
use super::helper_input::{Running, needed_for};
use super::{Destination, NewFile, Outlet, Staging, paths, spill};
use crate::format::Format;
use crate::format::dbf::{self, END_MARK, Medium};
use crate::table::{Block, Error, Failure, Fit, Result, Schema};

/// Sends the records to a child, which puts its files in place once it has had the end mark. The
/// count is kept from it, so that nothing less than that mark will do.
pub(super) struct HelperEncoder {
    child: Running,
    pipe: Outlet,
    header: Vec<u8>,
}

impl HelperEncoder {
    pub fn new(
        destination: &Destination,
        format: &Format,
        tool: &'static str,
        schema: &Schema,
    ) -> Result<Self> {
        if children::is_running_as(tool) {
            return Err(Error::usage(format!("{} cannot be written here", format.title)));
        }
        let options = destination.options();
        let mut step = Step::new(tool)
            .args(options.format.map(|asked| format!("--to={}", asked.name)))
            .args(
                options
                    .delimiter
                    .map(|delimiter| format!("--out-delimiter={}", char::from(delimiter))),
            )
            .args(options.no_create.then_some("--no-create"))
            .args((options.fit == Fit::Truncate).then_some("--truncate"));
        step = match tool {
            "dbgeom" => step.arg("--no-topology").args(options.classic.then_some("--classic")),
            _ => step.arg(format!("--title={}", destination.title())),
        };
        let mut output = Stdio::inherit();
        match destination.path() {
            Some(path) if paths::descriptor_number(path).is_some() => {
                output = Outlet::create(path)?.file()?.into()
            }
            Some(path) => step = step.arg("--output").arg(path),
            None => {}
        }
        let mut child = step.spawn(Stdio::piped(), output).map_err(needed_for(format))?;
        let pipe = child
            .stdin
            .take()
            .map(OwnedFd::from)
            .ok_or_else(|| Error::data("the child has no input"))?;
        let (child, pipe) = (Running(child), Outlet::direct(File::from(pipe), tool.into())?);
        Ok(Self {
            child,
            pipe,
            header: dbf::header_bytes(schema, Medium::Pipe, None, super::today()?)?,
        })
    }

    /// A closed pipe means here that the child has failed, and said why.
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        let sent = self
            .pipe
            .write(&std::mem::take(&mut self.header))
            .and_then(|()| self.pipe.write(bytes));
        sent.map_err(|error| {
            if error.failure() == Failure::ClosedPipe { self.child.explain(error) } else { error }
        })
    }
}

impl Encoder for HelperEncoder {
    fn write(&mut self, block: Block) -> Result<()> {
        self.send(block.bytes())
    }

    fn stage(mut self: Box<Self>, _: u64) -> Result<Staging> {
        self.send(&[END_MARK])?;
        let Self { mut child, pipe, .. } = *self;
        drop(pipe);
        children::wait(&mut child.0).map(|()| Staging::default())
    }
}

/// A file that is written plain and compressed at the end, so that a table in it gets its count.
#[derive(Debug)]
pub(super) struct Compression {
    pub plain: File,
    target: NewFile,
    format: &'static Format,
}

impl Compression {
    pub fn new(path: &Path, format: &'static Format) -> Result<Self> {
        let target = NewFile::create(path)?;
        Ok(Self { plain: spill::file(paths::folder_of(target.path()))?, target, format })
    }

    pub fn finish(mut self) -> Result<NewFile> {
        self.plain.rewind()?;
        let (step, target) = (
            Step::new("dbconv").args(["--compress", self.format.name]),
            self.target.file().try_clone()?,
        );
        children::wait(
            &mut step.spawn(self.plain.into(), target.into()).map_err(needed_for(self.format))?,
        )?;
        Ok(self.target)
    }
}
