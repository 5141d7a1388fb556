//! `bdgeomet`.
