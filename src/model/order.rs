//! Puts things that refer to one another into an order in which they can be computed.

/// The items, each after those that it `needs`. The error is a cycle.
pub fn by_need(needs: &[Vec<usize>]) -> Result<Vec<usize>, Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        OnPath,
        Done,
    }
    let mut marks = vec![Mark::New; needs.len()];
    let mut order = Vec::with_capacity(needs.len());
    // A stack of our own, since a generated model may chain thousands of definitions.
    let mut path = Vec::new();
    for start in 0..needs.len() {
        if marks[start] == Mark::New {
            path.push((start, needs[start].iter()));
        }
        while let Some((item, rest)) = path.last_mut() {
            marks[*item] = Mark::OnPath;
            match rest.next().map(|&next| (next, marks[next])) {
                Some((next, Mark::New)) => path.push((next, needs[next].iter())),
                Some((next, Mark::OnPath)) => {
                    return Err(path
                        .iter()
                        .map(|step| step.0)
                        .skip_while(|&item| item != next)
                        .collect());
                }
                Some((_, Mark::Done)) => {}
                None => {
                    marks[*item] = Mark::Done;
                    order.push(*item);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}

/// "a → b → a"
pub fn describe_cycle<'a>(cycle: &[usize], name: impl Fn(usize) -> &'a str) -> String {
    const MOST: usize = 12;
    let names =
        cycle.iter().take(MOST).map(|&item| name(item)).chain((cycle.len() > MOST).then_some("…"));
    names.chain([name(cycle[0])]).collect::<Vec<_>>().join(" → ")
}
