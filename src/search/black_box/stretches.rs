//! Builds signals from stretches of one level, in whichever shape their limits allow.

use crate::case::{Shape, Signal, SignalSpace};

/// The shape in which a signal is edited: its own, unless it is a constant or a wave.
pub fn shape_of(signal: &Signal, limits: &SignalSpace) -> Shape {
    if signal.points.len() > 1 { signal.shape } else { limits.shapes[0] }
}

/// A signal that takes each of some levels at its time. The first time is 0. If the shape cannot jump,
/// ramps as steep as the limits allow are centred on the times. A level of 1 stands for `unit`.
pub fn joined(levels: Vec<(f64, f64)>, shape: Shape, unit: f64, limits: &SignalSpace) -> Signal {
    if shape == Shape::Hold {
        return Signal::new(shape, levels);
    }
    let mut points = vec![levels[0]];
    for (index, &[(before, from), (time, to)]) in levels.array_windows().enumerate() {
        let ramp = (unit * (to - from)).abs() / limits.reach(shape, 1.0);
        let half = 0.5 * ramp.max(limits.grid.time(limits.dwell));
        let after = levels.get(index + 2).map_or(2.0 * limits.duration - time, |next| next.0);
        if time - half > before.midpoint(time) {
            points.push((time - half, from));
        }
        points.push(((time + half).min(time.midpoint(after)), to));
    }
    Signal::new(shape, points)
}

/// Goes from one signal towards another, by a share of the way that varies with time. It has the shape of
/// the shares.
pub fn blended(from: &Signal, to: &Signal, shares: &Signal) -> Signal {
    let mut times: Vec<f64> = from.times().chain(to.times()).chain(shares.times()).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let point = |time| {
        let share = shares.at(time);
        (time, (1.0 - share) * from.at(time) + share * to.at(time))
    };
    Signal::new(shares.shape, times.into_iter().map(point).collect())
}

/// A signal of points, with a function applied to its values between two times.
pub fn edited(
    signal: &Signal,
    [from, to]: [f64; 2],
    limits: &SignalSpace,
    function: impl Fn(f64) -> f64,
) -> Signal {
    let mut mask = if from > 0.0 { vec![(0.0, 0.0), (from, 1.0)] } else { vec![(0.0, 1.0)] };
    mask.extend((to < limits.duration).then_some((to, 0.0)));
    let change = function(signal.at(from)) - signal.at(from);
    let mask = joined(mask, shape_of(signal, limits), change, limits);
    let changed = signal.points.iter().map(|&(time, value)| (time, function(value)));
    blended(signal, &Signal::new(signal.shape, changed.collect()), &mask)
}

/// Drops the points that matter least, until there are no more than the limits allow.
pub fn thin(signal: &mut Signal, limits: &SignalSpace) {
    signal.points.sort_by(|a, b| a.0.total_cmp(&b.0));
    signal.tidy();
    let is_held = signal.shape == Shape::Hold;
    let points = &mut signal.points;
    while points.len() > limits.max_points {
        // The area between the signal with a point and without it.
        let loss = |index: usize| {
            let (start, from) = points[index - 1];
            let (time, value) = points[index];
            let (end, to) = points.get(index + 1).copied().unwrap_or((limits.duration, from));
            if is_held {
                ((value - from) * (end - time)).abs()
            } else {
                ((value - from) * (end - start) - (to - from) * (time - start)).abs()
            }
        };
        let least = (1..points.len()).min_by(|&a, &b| loss(a).total_cmp(&loss(b)));
        points.remove(least.unwrap_or(0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Space;

    fn limits(keys: &str) -> SignalSpace {
        let generate = format!("signals: {{ u: {{ {keys} }} }}");
        Space::parse("inputs: { u: { range: [0, 4] } }", &generate, 0.5, 10.0).signals.remove(0)
    }

    #[test]
    fn an_edit_jumps_where_it_may_and_else_ramps_at_the_rate_limit() {
        let pulse =
            |keys| edited(&Signal::constant(0.0), [3.0, 7.0], &limits(keys), |_| 4.0).points;
        assert_eq!(pulse("shape: hold"), [(0.0, 0.0), (3.0, 4.0), (7.0, 0.0)]);
        assert_eq!(
            pulse("max_rate: 2"),
            [(0.0, 0.0), (2.0, 0.0), (4.0, 4.0), (6.0, 4.0), (8.0, 0.0)]
        );
    }

    #[test]
    fn thinning_drops_the_smallest_stretch() {
        let mut signal =
            Signal::new(Shape::Hold, vec![(0.0, 0.0), (2.0, 0.5), (3.0, 4.0), (8.0, 0.0)]);
        thin(&mut signal, &limits("points: 3"));
        assert_eq!(signal.points, [(0.0, 0.0), (3.0, 4.0), (8.0, 0.0)]);
    }
}
