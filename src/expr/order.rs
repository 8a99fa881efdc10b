//! Puts things that refer to one another into an order in which they can be computed.

use std::ops::Range;

/// A longer cycle is cut short in a message.
const MAX_SHOWN: usize = 12;

/// Items of which each depends on the next, and the last on the first.
pub struct Cycle(Vec<usize>);

/// The items `0..dependencies.len()`, each after all those that it depends on.
pub fn topological(dependencies: &[Vec<usize>]) -> Result<Vec<usize>, Cycle> {
    topological_from(0..dependencies.len(), dependencies)
}

/// As [`topological`], with only the `roots` and all that they depend on.
pub fn topological_from(
    roots: Range<usize>,
    dependencies: &[Vec<usize>],
) -> Result<Vec<usize>, Cycle> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        OnPath,
        Done,
    }
    let mut marks = vec![Mark::New; dependencies.len()];
    let mut order = Vec::with_capacity(dependencies.len());
    // Depth first with an explicit stack, since a generated model may chain thousands of
    // definitions.
    let mut path = Vec::new();
    for start in roots {
        if marks[start] == Mark::New {
            path.push((start, dependencies[start].iter()));
        }
        while let Some((item, rest)) = path.last_mut() {
            marks[*item] = Mark::OnPath;
            match rest.next().map(|&next| (next, marks[next])) {
                Some((next, Mark::New)) => path.push((next, dependencies[next].iter())),
                Some((next, Mark::OnPath)) => {
                    let items = path.iter().map(|(item, _)| *item);
                    return Err(Cycle(items.skip_while(|&item| item != next).collect()));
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

impl Cycle {
    pub fn items(&self) -> &[usize] {
        &self.0
    }

    pub fn first(&self) -> usize {
        self.0[0]
    }

    pub fn last(&self) -> usize {
        self.0[self.0.len() - 1]
    }

    /// "a → b → a"
    pub fn describe<'a>(&self, name: impl Fn(usize) -> &'a str) -> String {
        let mut names: Vec<&str> = self.0.iter().take(MAX_SHOWN).map(|&item| name(item)).collect();
        if self.0.len() > MAX_SHOWN {
            names.push("…");
        }
        names.push(name(self.first()));
        names.join(" → ")
    }
}
