//! A case as a list of numbers, which are near for cases that a system would hardly tell apart.

use crate::case::{Case, Shape, Signal, Space};
use crate::trace::Variable;

/// A signal that is not held is averaged over so many samples in each block.
const SAMPLES_PER_BLOCK: usize = 2;

/// Something that a case is free to vary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Parameter(usize),
    Signal(usize),
    Action(usize),
}

/// Where a value lies in its range, from 0 to 1.
fn position(variable: &Variable, value: f64) -> f64 {
    (value - variable.low) / (variable.high - variable.low)
}

impl Channel {
    pub fn all(space: &Space) -> Vec<Self> {
        let varies = |variable: &Variable| variable.low < variable.high;
        let parameters = (0..space.parameters.len()).filter(|&own| varies(&space.parameters[own]));
        let signals = (0..space.signals.len()).filter(|&own| varies(&space.signals[own].variable));
        let actions = (0..space.actions.len()).filter(|&own| space.actions[own].max_count > 0);
        let values = parameters.map(Self::Parameter).chain(signals.map(Self::Signal));
        values.chain(actions.map(Self::Action)).collect()
    }

    /// Fills in a number for each of some even blocks of the time up to `horizon`: the mean position of
    /// a value in its range, or the count of requests.
    pub fn sample(self, case: &Case, space: &Space, horizon: f64, blocks: &mut [f64]) {
        let length = horizon.max(space.grid.step()) / blocks.len() as f64;
        match self {
            Self::Parameter(index) => {
                blocks.fill(position(&space.parameters[index], case.parameters[index]));
            }
            Self::Signal(index) => {
                means(&case.signals[index], length, blocks);
                let variable = &space.signals[index].variable;
                blocks.iter_mut().for_each(|mean| *mean = position(variable, *mean));
            }
            Self::Action(action) => {
                blocks.fill(0.0);
                // Two blocks share a request, so that a small move makes a small difference.
                for request in case.actions.iter().filter(|request| request.action == action) {
                    let place = request.time / length;
                    let shares = [1.0 - place.fract(), place.fract()];
                    for (count, share) in blocks.iter_mut().skip(place as usize).zip(shares) {
                        *count += share;
                    }
                }
            }
        }
    }
}

/// Fills in the means of a signal over blocks of this length.
fn means(signal: &Signal, length: f64, blocks: &mut [f64]) {
    if signal.wave.is_some() || signal.shape != Shape::Hold {
        for (block, mean) in blocks.iter_mut().enumerate() {
            let place = |sample| block as f64 + (sample as f64 + 0.5) / SAMPLES_PER_BLOCK as f64;
            let samples = (0..SAMPLES_PER_BLOCK).map(|sample| signal.at(length * place(sample)));
            *mean = samples.sum::<f64>() / SAMPLES_PER_BLOCK as f64;
        }
        return;
    }
    let mut level = signal.points[0].1;
    let mut later = signal.points[1..].iter().peekable();
    for (block, mean) in blocks.iter_mut().enumerate() {
        let end = (block + 1) as f64 * length;
        *mean = level;
        while let Some(&(time, next)) = later.next_if(|point| point.0 < end) {
            *mean += (next - level) * (end - time) / length;
            level = next;
        }
    }
}

pub fn squared_differences<'a>(a: &'a [f64], b: &'a [f64]) -> impl Iterator<Item = f64> {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b))
}

pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    squared_differences(a, b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Request;

    #[test]
    fn blocks_hold_the_mean_of_a_signal_and_shares_of_a_request() {
        let inputs =
            "inputs: { fixed: { range: [1, 1] }, u: { range: [0, 8] } }\nactions: { inputs: [A] }";
        let space = Space::parse(inputs, "{}", 0.25, 10.0);
        assert_eq!(Channel::all(&space), [Channel::Signal(1), Channel::Action(0)]);
        let sample = |channel: Channel, shape| {
            let mut case = space.nominal();
            case.signals[1] = Signal::new(shape, vec![(0.0, 0.0), (2.0, 8.0), (2.5, 4.0)]);
            case.actions =
                vec![Request { time: 1.25, action: 0 }, Request { time: 9.0, action: 0 }];
            let mut blocks = [f64::NAN; 4];
            channel.sample(&case, &space, 4.0, &mut blocks);
            blocks
        };
        assert_eq!(sample(Channel::Signal(1), Shape::Hold), [0.0, 0.0, 0.75, 0.5]);
        assert_eq!(sample(Channel::Signal(1), Shape::Linear), [0.25, 0.75, 0.625, 0.5]);
        assert_eq!(sample(Channel::Action(0), Shape::Hold), [0.0, 0.75, 0.25, 0.0]);
    }
}
