//! The station's settings.

mod store_args;

pub(crate) use store_args::StoreArgs;
