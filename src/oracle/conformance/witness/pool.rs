//! Keeps dropped candidates, so that new ones can be copied into their memory.

use super::candidate::Candidate;

/// A candidate is large, and a beam sorts its own in every step.
pub type Boxed<'a> = Box<Candidate<'a>>;

#[derive(Default)]
pub struct Pool<'a> {
    spare: Vec<Boxed<'a>>,
}

impl<'a> Pool<'a> {
    pub fn copy(&mut self, original: &Candidate<'a>) -> Boxed<'a> {
        let Some(mut copy) = self.spare.pop() else { return Box::new(original.clone()) };
        copy.as_mut().clone_from(original);
        copy
    }

    pub fn put_back(&mut self, candidate: Boxed<'a>) {
        self.spare.push(candidate);
    }

    /// Takes from `candidates` those that are not kept. `is_kept` is asked of each in order.
    pub fn retain(
        &mut self,
        candidates: &mut Vec<Boxed<'a>>,
        mut is_kept: impl FnMut(&Candidate<'a>) -> bool,
    ) {
        self.spare.extend(candidates.extract_if(.., |candidate| !is_kept(candidate)));
    }

    /// As [`Self::retain`], with the answer for each candidate.
    pub fn retain_marked(&mut self, candidates: &mut Vec<Boxed<'a>>, is_kept: Vec<bool>) {
        let mut is_kept = is_kept.into_iter();
        self.retain(candidates, |_| is_kept.next() == Some(true));
    }
}

// The copy of a beam has no use for the spare candidates.
impl Clone for Pool<'_> {
    fn clone(&self) -> Self {
        Self::default()
    }
}
