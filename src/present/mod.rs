//! Turns results into what users read and keep: trees, pages, summaries and a campaign's folder.
//!
//! The command line and the library both use it, so that they give the same output.

pub(crate) mod folder;
pub(crate) mod pages;
pub(crate) mod summary;
pub(crate) mod trees;
