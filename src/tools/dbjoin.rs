//! `dbjoin`.
