//! The types of the numbers that an FMU takes and gives.

use serde::{Deserialize, Serialize};

use crate::trace::Kind;
use crate::words::exact;

/// How a number is passed. FMI 2 has only `Float64`, `Int32` and `Boolean`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ValueType {
    Float64,
    Float32,
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Boolean,
}

impl ValueType {
    pub fn kind(self) -> Kind {
        match self {
            Self::Float64 | Self::Float32 => Kind::Real,
            Self::Boolean => Kind::Boolean,
            _ => Kind::Integer,
        }
    }

    /// The least and the greatest value of an integer type.
    pub fn limits(self) -> Option<(f64, f64)> {
        Some(match self {
            Self::Float64 | Self::Float32 | Self::Boolean => return None,
            Self::Int8 => (i8::MIN.into(), i8::MAX.into()),
            Self::UInt8 => (0.0, u8::MAX.into()),
            Self::Int16 => (i16::MIN.into(), i16::MAX.into()),
            Self::UInt16 => (0.0, u16::MAX.into()),
            Self::Int32 => (i32::MIN.into(), i32::MAX.into()),
            Self::UInt32 => (0.0, u32::MAX.into()),
            Self::Int64 => (i64::MIN as f64, i64::MAX as f64),
            Self::UInt64 => (0.0, u64::MAX as f64),
        })
    }

    /// Refuses a value that, once rounded, an integer type cannot hold, or that is none of the
    /// `items` of an enumeration. Other types have no items.
    pub fn check(self, value: f64, items: &[f64]) -> Result<(), String> {
        let Some((low, high)) = self.limits() else { return Ok(()) };
        if !(low..=high).contains(&value.round()) {
            Err(format!("{} does not fit the type {self:?}", exact(value)))
        } else if !items.is_empty() && !items.contains(&value.round()) {
            let items = crate::words::list(items.iter().map(|&item| exact(item)));
            Err(format!("{} is no item of the enumeration, which has: {items}", exact(value)))
        } else {
            Ok(())
        }
    }
}
