//! Reading gzip files. `member` reads one member a step at a time, and has two drivers: `joined`
//! for whole slices and streams, and `reader` for a caller who pulls.

mod blocks;
mod dynamic;
mod hand_over;
mod header;
#[cfg(feature = "inflate")]
mod inflater;
mod joined;
mod member;
mod reader;

pub(in crate::format) use self::joined::Gzip;
pub use self::joined::Inflate;
pub use self::reader::Reader;
