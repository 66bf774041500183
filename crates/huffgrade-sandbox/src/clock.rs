//! A command's time. It is charged for the processor and for its own waiting, and never for waiting
//! its turn on a busy machine.

use std::time::{Duration, Instant};

use super::protocol::{Ending, Load, MachineFault, Report};

pub const SAMPLE_EVERY: Duration = Duration::from_millis(50);

/// How long a command may sleep or wait, if it has `time` on the processor.
pub fn waiting_limit(time: Duration) -> Duration {
    3 * time + Duration::from_secs(2)
}

/// When to give up on a machine that is too busy to give a command its `time`.
pub fn overall_limit(time: Duration) -> Duration {
    60 * time + Duration::from_secs(60)
}

/// Measures the time from one sample to the next.
pub struct Ticker(Instant);

impl Ticker {
    pub fn start() -> Ticker {
        Ticker(Instant::now())
    }

    /// A long gap means that we were stopped ourselves, as by Ctrl-Z, and so it counts little.
    pub fn tick(&mut self) -> Duration {
        let last = std::mem::replace(&mut self.0, Instant::now());
        (self.0 - last).min(4 * SAMPLE_EVERY)
    }
}

pub struct Clock {
    time: Duration,
    ticker: Ticker,
    waited: Duration,
    passed: Duration,
}

impl Clock {
    pub fn start(time: Duration) -> Clock {
        Clock { time, ticker: Ticker::start(), waited: Duration::ZERO, passed: Duration::ZERO }
    }

    /// Takes one sample.
    pub fn limit_passed(&mut self, load: &Load) -> Option<Report> {
        let tick = self.ticker.tick();
        self.passed += tick;
        if !load.wants_to_run {
            self.waited += tick;
        }
        if load.processor_time >= self.time {
            Some(Ok(Ending::TimedOut))
        } else if self.waited >= waiting_limit(self.time) {
            Some(Ok(Ending::WaitedTooLong))
        } else {
            (self.passed >= overall_limit(self.time)).then_some(Err(MachineFault::Starved))
        }
    }
}
