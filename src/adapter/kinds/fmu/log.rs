//! An FMU's messages. They go to standard error, which in a host is the system's log.
//!
//! An FMU may keep silent about an error unless logging is on, so it always is. Where its
//! categories cannot turn the chatter off, that is filtered here.

use std::cell::{OnceCell, RefCell};
use std::ffi::{c_char, c_int};
use std::io::Write;
use std::path::PathBuf;
use std::rc::Rc;

use super::api::{OK, WARNING, status_name};
use super::description::Description;
use super::model_variable::Content;
use super::setup::Setup;
use super::value_type::ValueType;
use crate::adapter::fault::Fault;
use crate::os::c_text;
use crate::os::fmi::LogSink;

/// Some FMUs give the reason for an error as mere information, so the last few of those are kept.
const HELD_MESSAGES: usize = 6;

thread_local! {
    /// The log of the FMU that is being called. Not every FMU passes our pointer back to the logger.
    static CURRENT: RefCell<Option<Rc<Log>>> = const { RefCell::new(None) };
}

pub struct Log {
    shows_all: bool,
    folder: PathBuf,
    /// Read when a message first refers to a variable.
    description: OnceCell<Option<Description>>,
    /// The latest information of this call, which has not been shown.
    held: RefCell<Held>,
}

/// The last few messages. Nearly all are dropped unread, so to hold one takes only a copy.
#[derive(Default)]
struct Held {
    /// A ring of categories and messages.
    ring: [(String, String); HELD_MESSAGES],
    /// How many have come, including those that were overwritten.
    count: usize,
}

impl Held {
    fn push(&mut self, category: &str, message: &str) {
        let slot = &mut self.ring[self.count % HELD_MESSAGES];
        category.clone_into(&mut slot.0);
        message.clone_into(&mut slot.1);
        self.count += 1;
    }

    /// As lines of the log, the oldest first.
    fn latest(&self) -> impl Iterator<Item = String> {
        (self.count.saturating_sub(HELD_MESSAGES)..self.count).map(|number| {
            let (category, message) = &self.ring[number % HELD_MESSAGES];
            line(OK, category, message)
        })
    }
}

impl Log {
    pub fn new(setup: &Setup) -> Rc<Self> {
        Rc::new(Self {
            shows_all: setup.logging,
            folder: setup.folder.clone(),
            description: OnceCell::new(),
            held: RefCell::default(),
        })
    }

    /// Takes the messages of the calls that `work` makes. If it fails, those held back are shown.
    pub fn during<T>(self: &Rc<Self>, work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
        let outer = CURRENT.replace(Some(self.clone()));
        let result = work();
        CURRENT.set(outer);
        if result.is_err() {
            self.show_held();
        }
        self.held.borrow_mut().count = 0;
        result
    }

    fn add(&self, status: c_int, category: &str, message: &str) {
        if status == OK && !self.shows_all {
            return self.held.borrow_mut().push(category, message);
        }
        if status > WARNING {
            self.show_held();
        }
        self.show(&line(status, category, message));
    }

    fn show_held(&self) {
        self.held.take().latest().for_each(|line| self.show(&line));
    }

    fn show(&self, line: &str) {
        write_line(&with_names(line, |reference| self.name_of(reference)));
    }

    /// The variable that is meant by `12` in FMI 3, or by `r12` in FMI 2.
    fn name_of(&self, text: &str) -> Option<String> {
        let content = match text.chars().next()? {
            'r' => Some(Content::Number(ValueType::Float64)),
            'i' => Some(Content::Number(ValueType::Int32)),
            'b' => Some(Content::Number(ValueType::Boolean)),
            's' => Some(Content::Text),
            _ => None,
        };
        let reference: u32 = text[usize::from(content.is_some())..].parse().ok()?;
        let description = self.description.get_or_init(|| Description::read(&self.folder).ok());
        let mut variables = description.as_ref()?.variables.all();
        let found = variables.find(|own| {
            own.reference == reference && content.is_none_or(|content| own.content == content)
        });
        Some(found?.name.clone())
    }
}

/// Puts a name in the place of each `#reference#` that `name_of` knows, and `#` for `##`.
fn with_names(mut text: &str, name_of: impl Fn(&str) -> Option<String>) -> String {
    let mut named = String::new();
    while let Some((before, rest)) = text.split_once('#') {
        named += before;
        let replaced = rest.split_once('#').and_then(|(inside, after)| match inside {
            "" => Some(("#".to_owned(), after)),
            reference => Some((name_of(reference)?, after)),
        });
        let (name, after) = replaced.unwrap_or(("#".to_owned(), rest));
        named += &name;
        text = after;
    }
    named + text
}

fn line(status: c_int, category: &str, message: &str) -> String {
    format!("[{} {category}] {message}", status_name(status))
}

fn write_line(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

impl LogSink for Log {
    unsafe fn log(status: c_int, category: *const c_char, message: *const c_char) {
        // SAFETY: as the caller promises.
        let [category, message] = [category, message].map(|text| unsafe { c_text(text) });
        // An FMU may log from a thread of its own, or as it is unloaded.
        match CURRENT.try_with(|log| log.borrow().clone()).ok().flatten() {
            Some(log) => log.add(status, &category, &message),
            None if status != OK => write_line(&line(status, &category, &message)),
            None => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_messages_are_held_in_order() {
        let mut held = Held::default();
        (1..=8).for_each(|number| held.push("all", &number.to_string()));
        assert!(held.latest().eq((3..=8).map(|number| format!("[OK all] {number}"))));
    }

    #[test]
    fn only_known_references_become_names() {
        let name_of = |reference: &str| (reference == "r1").then(|| "body.m".to_owned());
        let named = with_names("#r1# < 0 in channel ##4, item #5 of #r1#, #r2# #", name_of);
        assert_eq!(named, "body.m < 0 in channel #4, item #5 of body.m, #r2# #");
    }
}
