//! What the three MiraMon command lines have in common.
