//! A list that candidates share with those that they split from.

use std::rc::Rc;

#[derive(Debug)]
pub struct Chain<T>(Option<Rc<(T, Chain<T>)>>);

impl<T> Chain<T> {
    pub fn new() -> Self {
        Self(None)
    }

    pub fn push(&mut self, item: T) {
        self.0 = Some(Rc::new((item, Self(self.0.take()))));
    }

    /// Newest first.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.1.0.as_deref()).map(|link| &link.0)
    }

    pub fn oldest_first(&self) -> impl Iterator<Item = &T> {
        self.iter().collect::<Vec<_>>().into_iter().rev()
    }
}

impl<T> Clone for Chain<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

// The derived drop would recurse once for each link.
impl<T> Drop for Chain<T> {
    fn drop(&mut self) {
        while let Some((_, mut rest)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = rest.0.take();
        }
    }
}
