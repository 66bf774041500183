//! Writing on a thread of its own, for output that can only be made in order.

use std::sync::mpsc;
use std::thread;

use super::relay::Flow;
use crate::Result;
use crate::io::Sink;
use crate::tuning::BLOCK_BYTES;

/// Enough parts in waiting that neither thread sleeps when the other is held up for a moment.
const WAITING_PARTS: usize = 4;

/// Gives `sink` what `produce` appends, call after call, until that has had enough or fails.
pub(crate) fn pipeline(
    sink: &mut Sink<'_>,
    threads: usize,
    mut produce: impl FnMut(&mut Vec<u8>) -> Result<Flow>,
) -> Result<()> {
    let mut fill = |part: &mut Vec<u8>| {
        let start = part.len();
        loop {
            match produce(part) {
                Ok(Flow::More) if part.len() < start + BLOCK_BYTES / 2 => {}
                flow => return flow,
            }
        }
    };
    // Writing to memory is too quick to be worth a thread.
    if threads > 1
        && !matches!(sink, Sink::Memory(_))
        && let Some(result) = on_two_threads(sink, &mut fill)
    {
        return result;
    }
    let mut spare = Vec::new();
    while sink.fill(&mut spare, &mut fill)?? == Flow::More {}
    Ok(())
}

/// Nothing if the system refuses a thread.
fn on_two_threads(
    sink: &mut Sink<'_>,
    mut fill: impl FnMut(&mut Vec<u8>) -> Result<Flow>,
) -> Option<Result<()>> {
    thread::scope(|scope| {
        let (to_write, full) = mpsc::sync_channel::<Vec<u8>>(WAITING_PARTS);
        let (to_reuse, written) = mpsc::channel();
        let write = move || {
            full.iter().try_for_each(|part| sink.write(&part).map(|()| drop(to_reuse.send(part))))
        };
        let writer = thread::Builder::new().spawn_scoped(scope, write).ok()?;
        let produced = loop {
            let mut part = written.try_recv().unwrap_or_default();
            part.clear();
            let flow = fill(&mut part);
            if to_write.send(part).is_err() || !matches!(flow, Ok(Flow::More)) {
                break flow.map(drop);
            }
        };
        drop(to_write);
        Some(writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(produced))
    })
}
