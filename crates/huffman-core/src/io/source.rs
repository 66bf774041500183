//! Input that is read once, from start to end.

use std::io::{self, ErrorKind, Read};

pub(crate) enum Source<'a> {
    Slice(&'a [u8]),
    Reader(&'a mut (dyn Read + Send)),
}

/// What a reader may fail with to say that it has nothing for now, such as a pipe whose writer has
/// paused. What it has given is then worked on before it is read again.
///
/// As an [`io::Error`] it has the kind [`ErrorKind::Interrupted`], so that any other code just tries again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, thiserror::Error)]
#[error("the input is idle")]
pub struct Idle;

impl Idle {
    pub(crate) fn is(error: &io::Error) -> bool {
        error.get_ref().is_some_and(|cause| cause.is::<Idle>())
    }
}

impl From<Idle> for io::Error {
    fn from(idle: Idle) -> Self {
        io::Error::new(ErrorKind::Interrupted, idle)
    }
}
