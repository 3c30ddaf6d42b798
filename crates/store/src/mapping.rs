//! How Rust types map to rows and columns.
//!
//! sqlx can derive these, but any macro of sqlx's compiles sqlx, tokio and rustls twice.

/// Reads each of a struct's fields from the column of the same name.
macro_rules! from_row {
    ($name:ident { $($field:ident),+ $(,)? }) => {
        impl sqlx::FromRow<'_, sqlx::postgres::PgRow> for $name {
            fn from_row(row: &sqlx::postgres::PgRow) -> sqlx::Result<Self> {
                Ok(Self { $($field: sqlx::Row::try_get(row, stringify!($field))?),+ })
            }
        }
    };
}

/// Stores a struct of one field as that field is stored, alone or in an array.
macro_rules! stored_as_inner {
    ($name:ident($inner:ty)) => {
        impl sqlx::Type<sqlx::Postgres> for $name {
            fn type_info() -> sqlx::postgres::PgTypeInfo {
                <$inner as sqlx::Type<sqlx::Postgres>>::type_info()
            }

            fn compatible(column: &sqlx::postgres::PgTypeInfo) -> bool {
                <$inner as sqlx::Type<sqlx::Postgres>>::compatible(column)
            }
        }

        impl sqlx::postgres::PgHasArrayType for $name {
            fn array_type_info() -> sqlx::postgres::PgTypeInfo {
                <$inner>::array_type_info()
            }
        }

        impl sqlx::Encode<'_, sqlx::Postgres> for $name {
            fn encode_by_ref(
                &self,
                buffer: &mut sqlx::postgres::PgArgumentBuffer,
            ) -> std::result::Result<sqlx::encode::IsNull, sqlx::error::BoxDynError> {
                sqlx::Encode::<sqlx::Postgres>::encode_by_ref(&self.0, buffer)
            }
        }

        impl sqlx::Decode<'_, sqlx::Postgres> for $name {
            fn decode(
                value: sqlx::postgres::PgValueRef<'_>,
            ) -> std::result::Result<Self, sqlx::error::BoxDynError> {
                sqlx::Decode::<sqlx::Postgres>::decode(value).map(Self)
            }
        }
    };
}

pub(crate) use {from_row, stored_as_inner};

/// Parses a record that was stored as JSON. One that is unreadable is logged, and gives `None`.
pub(crate) fn parse_body<T: serde::de::DeserializeOwned>(row: &str) -> Option<T> {
    let complain = |error: &_| tracing::error!(%error, row, "a stored record was left out");
    serde_json::from_str(row).inspect_err(complain).ok()
}
