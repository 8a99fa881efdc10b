//! Keeps a user's text from being read as markup.

use std::fmt::{Display, Formatter, Result};

use crate::words::printable;

/// Prints text so that it stays text, in an element and in a quoted attribute.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&html_escape::encode_quoted_attribute(&printable(self.0)))
    }
}
