//! End-to-end tests: the real binaries, in scratch folders, through real pipes.

mod bdgeomet;
mod dbcat;
mod dbedit;
mod dbfield;
mod dbfill;
mod dbgeom;
mod dbjoin;
mod dbmap;
mod dbpurge;
mod dbsort;
mod dbstat;
mod dbtab;
mod dialects;
mod expressions;
mod faults;
mod formats;
mod gestbd;
mod manual;
mod mutation;
mod rel;
mod sdomm;
mod stream;
mod support;
mod text_input;
mod topology;
