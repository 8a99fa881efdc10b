//! A `Clone` that can reuse memory.

/// Implements `Clone` for a struct, given all its fields. Unlike the derived one, its `clone_from`
/// keeps the target's allocations. A search that copies runs into discarded ones needs that.
macro_rules! clone_by_field {
    ($type:ty: $($field:ident),+ $(,)?) => {
        impl Clone for $type {
            fn clone(&self) -> Self {
                Self { $($field: Clone::clone(&self.$field)),+ }
            }

            fn clone_from(&mut self, source: &Self) {
                $(self.$field.clone_from(&source.$field);)+
            }
        }
    };
}

pub(crate) use clone_by_field;
