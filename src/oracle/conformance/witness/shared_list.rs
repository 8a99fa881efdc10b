//! A list that candidates share with those that they split from.

use std::rc::Rc;

/// A linked list that grows at its head. A clone takes constant time.
#[derive(Debug)]
pub struct SharedList<T> {
    newest: Option<Rc<Link<T>>>,
}

#[derive(Debug)]
struct Link<T> {
    item: T,
    older: Option<Rc<Link<T>>>,
}

impl<T> SharedList<T> {
    pub fn new() -> Self {
        Self { newest: None }
    }

    pub fn is_empty(&self) -> bool {
        self.newest.is_none()
    }

    pub fn push(&mut self, item: T) {
        self.newest = Some(Rc::new(Link { item, older: self.newest.take() }));
    }

    pub fn newest_first(&self) -> impl Iterator<Item = &T> {
        let links = std::iter::successors(self.newest.as_deref(), |link| link.older.as_deref());
        links.map(|link| &link.item)
    }

    pub fn oldest_first(&self) -> impl Iterator<Item = &T> {
        self.newest_first().collect::<Vec<_>>().into_iter().rev()
    }
}

impl<T> Clone for SharedList<T> {
    fn clone(&self) -> Self {
        Self { newest: self.newest.clone() }
    }
}

// The default drop would recurse once for each link, and overflow the stack.
impl<T> Drop for SharedList<T> {
    fn drop(&mut self) {
        while let Some(link) = self.newest.take().and_then(Rc::into_inner) {
            self.newest = link.older;
        }
    }
}
