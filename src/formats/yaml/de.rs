//! Fills serde types from a tree. The type decides what a scalar is, so `ON` can be a name.

use serde::de::{self, DeserializeSeed, Expected, IntoDeserializer, Unexpected, Visitor};

use super::tree::{Content, Node};
use crate::error::Problem;
use crate::words::{self, quoted};

/// A count that is written as a float is exact below this, which is just under 2⁵³.
const EXACT_COUNTS: f64 = 9e15;

impl de::Error for Problem {
    fn custom<T: std::fmt::Display>(cause: T) -> Self {
        Problem::new(cause)
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match found {
            Unexpected::Str(text) => quoted(text),
            Unexpected::Float(number) => quoted(&words::exact(number)),
            Unexpected::Seq => "a list".to_owned(),
            Unexpected::Map => "a map".to_owned(),
            Unexpected::Unit => "nothing".to_owned(),
            other => other.to_string(),
        };
        Problem::new(format!("expected {}, found {found}", in_yaml_terms(expected)))
    }

    fn invalid_length(found: usize, expected: &dyn Expected) -> Self {
        Problem::new(format!(
            "expected {}, found {}",
            in_yaml_terms(expected),
            words::count(found, "item")
        ))
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        let unknown = words::unknown("key", key, known);
        let spacing = if key.contains(':') { " (a colon needs a space after it)" } else { "" };
        Problem::new(unknown + spacing)
    }

    fn unknown_variant(value: &str, known: &'static [&'static str]) -> Self {
        Problem::new(words::unknown("value", value, known))
    }

    fn missing_field(key: &'static str) -> Self {
        Problem::new(format!("the key `{key}` is missing"))
    }
}

/// serde's description of a type, in the words of someone who writes YAML.
fn in_yaml_terms(expected: &dyn Expected) -> String {
    let expected = expected.to_string();
    if let Some(length) = expected.strip_prefix("a tuple of size ") {
        return format!("a list of {length} items");
    }
    match expected.as_str() {
        "f64" => "a number",
        "u64" | "usize" => "a whole number that is not negative",
        "a string" | "path string" => "a name",
        "a sequence" => "a list",
        "a boolean" => "true or false",
        other if other.starts_with("struct ") => "a map of keys and values",
        other if other.starts_with("enum ") => "a name",
        other => other,
    }
    .to_owned()
}

impl Node {
    fn text(&self) -> Option<&str> {
        if let Content::Scalar(text) = &self.content { Some(text) } else { None }
    }

    /// The scalar as a finite number, if it is one.
    fn number(&self) -> Option<f64> {
        self.text()?.parse().ok().filter(|n: &f64| n.is_finite())
    }

    fn whole_number(&self) -> Option<u64> {
        // `1e6` is a fair way to write a count.
        let exact = |n: &f64| n.fract() == 0.0 && (0.0..EXACT_COUNTS).contains(n);
        self.text()?.parse().ok().or_else(|| self.number().filter(exact).map(|n| n as u64))
    }

    /// The problem of finding this node where something else is expected.
    fn mismatch(&self, expected: &dyn Expected) -> Problem {
        let found = match &self.content {
            Content::Null => Unexpected::Unit,
            Content::Scalar(text) => Unexpected::Str(text),
            Content::List(_) => Unexpected::Seq,
            Content::Map(_) => Unexpected::Map,
        };
        de::Error::invalid_type(found, expected)
    }
}

impl<'de> de::Deserializer<'de> for &'de Node {
    type Error = Problem;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        match (&self.content, self.number()) {
            (Content::Null, _) => visitor.visit_unit(),
            (Content::Scalar(_), Some(number)) => visitor.visit_f64(number),
            (Content::Scalar(text), None) => visitor.visit_str(text),
            (Content::List(_), _) => self.deserialize_seq(visitor),
            (Content::Map(_), _) => self.deserialize_map(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        match self.text() {
            Some("true" | "True" | "TRUE") => visitor.visit_bool(true),
            Some("false" | "False" | "FALSE") => visitor.visit_bool(false),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        match self.whole_number() {
            Some(number) => visitor.visit_u64(number),
            None => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        match self.text() {
            Some(text) => visitor.visit_str(text),
            None => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        self.deserialize_str(visitor)
    }

    /// An empty value is not an absent key: `guard:` with its text forgotten must not mean "always".
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Problem> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        match &self.content {
            Content::List(items) => visitor.visit_seq(Items(items.iter().enumerate())),
            Content::Null => visitor.visit_seq(Items([].iter().enumerate())),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Problem> {
        match &self.content {
            Content::List(items) if items.len() != length => {
                Err(de::Error::invalid_length(items.len(), &visitor))
            }
            _ => self.deserialize_seq(visitor),
        }
    }

    // Inlined, each section of a file would be optimised again with every section around it.
    #[inline(never)]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Problem> {
        let entries = match &self.content {
            Content::Map(entries) => entries.iter(),
            Content::Null => indexmap::map::Iter::default(),
            _ => return Err(self.mismatch(&visitor)),
        };
        visitor.visit_map(Entries { entries, current: None })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Problem> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Problem> {
        match self.text() {
            Some(text) => visitor.visit_enum(text.into_deserializer()),
            None => Err(self.mismatch(&visitor)),
        }
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 f32 f64 char bytes byte_buf unit unit_struct tuple_struct
        identifier ignored_any
    }
}

struct Items<'de>(std::iter::Enumerate<std::slice::Iter<'de, Node>>);

impl<'de> de::SeqAccess<'de> for Items<'de> {
    type Error = Problem;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Problem> {
        let Some((index, node)) = self.0.next() else { return Ok(None) };
        seed.deserialize(node).map(Some).map_err(|p| p.under(&[&index.to_string()]))
    }
}

struct Entries<'de> {
    entries: indexmap::map::Iter<'de, std::sync::Arc<str>, Node>,
    current: Option<(&'de str, &'de Node)>,
}

impl<'de> de::MapAccess<'de> for Entries<'de> {
    type Error = Problem;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Problem> {
        let Some((key, node)) = self.entries.next() else { return Ok(None) };
        self.current = Some((key, node));
        seed.deserialize((&**key).into_deserializer())
            .map(Some)
            .map_err(|p: Problem| p.under(&[key]))
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Problem> {
        let (key, node) = self.current.take().ok_or_else(|| Problem::new("a value has no key"))?;
        seed.deserialize(node).map_err(|p| p.under(&[key]))
    }
}
