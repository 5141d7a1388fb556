//! `dbedit`.
