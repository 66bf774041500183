//! From a download and a sheet to the upload.

mod importers;
mod sheets;
mod support;
