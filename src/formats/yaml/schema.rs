//! JSON Schemas of the files, made from the types that read them.

use std::borrow::Cow;

use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::json;

use super::shapes::{Form, Format, OneOrMore, Span, Text};

/// The JSON Schema of the files that a type reads, as text.
pub fn schema<T: JsonSchema>(title: &str) -> String {
    // A key with nothing after it stands for an empty map or list.
    let allow_empty = |schema: &mut Schema| {
        if let Some(kind) =
            schema.get_mut("type").filter(|kind| *kind == "object" || *kind == "array")
        {
            *kind = json!([kind.clone(), "null"]);
        }
    };
    let settings = SchemaSettings::draft07().with_transform(RecursiveTransform(allow_empty));
    let mut schema = settings.into_generator().into_root_schema_for::<T>();
    schema.insert("title".to_owned(), title.into());
    format!("{:#}\n", schema.as_value())
}

macro_rules! described {
    ($($kind:ident: $schema:tt,)*) => {$(
        impl JsonSchema for $kind {
            fn schema_name() -> Cow<'static, str> {
                stringify!($kind).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    )*};
}

described! {
    Text: { "description": "A number or an expression.", "type": ["string", "number", "boolean"] },
    OneOrMore: { "type": ["string", "array"], "items": { "type": "string" } },
    Format: { "const": 1 },
    Span: { "description": "A length of real time, such as 90s or 10m.", "type": ["string", "number"] },
}

impl<Short: JsonSchema, Full: JsonSchema> JsonSchema for Form<Short, Full> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        format!("{} or {}", Short::schema_name(), Full::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({ "anyOf": [generator.subschema_for::<Short>(), generator.subschema_for::<Full>()] })
    }
}
