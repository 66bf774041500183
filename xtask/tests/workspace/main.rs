//! What spans the crates: the docs, the layout, and the tools together.

mod docs;
mod layout;
mod recipes;
mod roundtrip;
mod slips;
mod slow;
