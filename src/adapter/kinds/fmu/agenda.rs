//! The events that are known beforehand: the one that the FMU has announced, and the ticks of its clocks.

use super::api::FmiInstance;
use super::setup::{Clock, Setup};
use crate::adapter::fault::Fault;
use crate::words::{exact, quoted};

/// An FMU may announce the present instant again, to get another event there. Some just leave their
/// last announcement standing, so it is given up after so many.
const MOST_REPEATS: usize = 8;

/// All times are the FMU's.
pub struct Agenda {
    announced: Option<f64>,
    /// How many events there have been at or after that time.
    served: usize,
    clocks: Vec<Ticking>,
}

struct Ticking {
    clock: Clock,
    first: f64,
    interval: f64,
    ticks: f64,
}

impl Ticking {
    fn next(&self) -> f64 {
        self.first + self.ticks * self.interval
    }
}

impl Agenda {
    /// The instance must be in its initialisation, where it tells the periods that it decides itself.
    pub fn new(api: &mut dyn FmiInstance, setup: &Setup) -> Result<Self, Fault> {
        let mut clocks = Vec::new();
        for clock in &setup.clocks {
            let period = clock.period.map_or_else(|| api.period_of(clock.reference), Ok)?;
            if !(period.interval > 0.0 && period.interval.is_finite() && period.shift >= 0.0) {
                let [interval, shift] = [period.interval, period.shift].map(exact);
                let name = quoted(&clock.name);
                return Err(Fault::crash(format!(
                    "it gave the clock {name} the interval {interval} and the shift {shift}"
                )));
            }
            let first = setup.start_time + period.shift;
            clocks.push(Ticking {
                clock: clock.clone(),
                first,
                interval: period.interval,
                ticks: 0.0,
            });
        }
        Ok(Self { announced: None, served: 0, clocks })
    }

    /// Takes what the FMU has announced in an event at `now`.
    pub fn announce(&mut self, next: Option<f64>, now: f64) {
        if next != self.announced {
            self.announced = next;
            self.served = 0;
        } else if next.is_some_and(|next| next <= now) {
            self.served += 1;
        }
    }

    pub fn time_event(&self) -> Option<f64> {
        self.announced.filter(|time| self.served < MOST_REPEATS && time.is_finite())
    }

    /// The time of the next tick, and its clock's name.
    pub fn next_tick(&self) -> Option<(f64, &str)> {
        let ticks = self.clocks.iter().map(|ticking| (ticking.next(), &*ticking.clock.name));
        ticks.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The references of the clocks whose next ticks come by `time`. Those ticks then count as past.
    pub fn take_ticks(&mut self, time: f64) -> Vec<u32> {
        let mut due = Vec::new();
        for ticking in self.clocks.iter_mut().filter(|ticking| ticking.next() <= time) {
            ticking.ticks += 1.0;
            due.push(ticking.clock.reference);
        }
        due
    }
}
