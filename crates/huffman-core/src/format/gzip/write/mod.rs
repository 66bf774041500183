//! Writing a member. Each 128 KiB of text is coded alone, so threads never change the bytes.

mod blocks;
mod cuts;
mod dynamic;
mod member;
mod writer;

pub(super) use self::blocks::fixed as fixed_block;
pub(super) use self::member::member;
pub use self::writer::Writer;
