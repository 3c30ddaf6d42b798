//! Lists, a page at a time.

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::problem::{Problem, Result};

pub(crate) const MAX_PAGE_ITEMS: usize = 1000;

/// Which page of a list is wanted.
#[derive(Debug, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Paging {
    /// The most items to return.
    #[serde(default)]
    #[param(value_type = Option<u32>, minimum = 1, maximum = 1000, default = 1000)]
    limit: Limit,
    /// The `next` of the page before.
    after: Option<String>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "usize")]
struct Limit(usize);

impl Default for Limit {
    fn default() -> Self {
        Self(MAX_PAGE_ITEMS)
    }
}

impl TryFrom<usize> for Limit {
    type Error = String;

    fn try_from(limit: usize) -> std::result::Result<Self, String> {
        match limit {
            1..=MAX_PAGE_ITEMS => Ok(Self(limit)),
            _ => Err(format!("a page has from 1 to {MAX_PAGE_ITEMS} items")),
        }
    }
}

/// Part of a list.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Page<T> {
    /// The items.
    items: Vec<T>,
    /// Pass this as `after` for the rest. Null on the last page.
    #[schema(required)]
    next: Option<String>,
}

impl<T> Page<T> {
    pub(crate) fn map<U>(self, change: impl FnMut(T) -> U) -> Page<U> {
        Page { items: self.items.into_iter().map(change).collect(), next: self.next }
    }
}

impl Paging {
    /// How many items to fetch: one more than a page, which shows whether another follows.
    pub(crate) fn wanted(&self) -> usize {
        self.limit.0 + 1
    }

    /// The key of the last item that the caller has.
    pub(crate) fn after<K: FromStr>(&self) -> Result<Option<K>> {
        let refuse = |_| Problem::bad_request("in the query, after: not a cursor of this list");
        self.after.as_deref().map(str::parse).transpose().map_err(refuse)
    }

    /// The page that begins with the first of `items`.
    pub(crate) fn first<T, K: ToString>(
        &self,
        mut items: Vec<T>,
        key: impl Fn(&T) -> K,
    ) -> Page<T> {
        let more = items.len() > self.limit.0;
        items.truncate(self.limit.0);
        let next = items.last().filter(|_| more).map(|last| key(last).to_string());
        Page { items, next }
    }

    /// The wanted page of a whole list, in the order of `key`.
    pub(crate) fn by_key<T, K: Ord + FromStr + ToString>(
        &self,
        mut items: Vec<T>,
        key: impl Fn(&T) -> K,
    ) -> Result<Page<T>> {
        if let Some(after) = self.after::<K>()? {
            items.retain(|item| key(item) > after);
        }
        items.sort_by_cached_key(&key);
        Ok(self.first(items, key))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn page(items: &[u32], after: Option<&str>) -> (Vec<u32>, Option<String>) {
        let paging = Paging { limit: Limit(2), after: after.map(str::to_owned) };
        let page = paging.by_key(items.to_vec(), |item| *item).unwrap();
        (page.items, page.next)
    }

    #[test]
    fn a_cursor_still_works_when_its_item_has_gone() {
        assert_eq!(page(&[37, 9, 21, 40], None), (vec![9, 21], Some("21".into())));
        assert_eq!(page(&[37, 9, 40], Some("21")), (vec![37, 40], None));
    }
}
