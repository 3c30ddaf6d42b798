//! Keeping a bounded number of many things, taken evenly.

/// No more than `most` of them, in order.
pub(super) fn thinned<T: Copy>(items: impl IntoIterator<Item = T>, most: usize) -> Vec<T> {
    if most == 0 {
        return Vec::new();
    }
    // Every second item is dropped whenever too many are held, so they are never all in memory.
    let (mut all, mut stride) = (Vec::new(), 1);
    for (index, item) in items.into_iter().enumerate() {
        if index % stride == 0 {
            all.push(item);
        }
        if all.len() > 4 * most {
            (all, stride) = (all.into_iter().step_by(2).collect(), 2 * stride);
        }
    }

    if all.len() <= most { all } else { (0..most).map(|nth| all[nth * all.len() / most]).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_kept_is_spread_evenly_over_any_number() {
        for count in [0, 7, 100, 401, 12_345] {
            let kept = thinned(0..count, 100);

            assert_eq!(kept.len(), count.min(100));
            assert!(
                kept.iter()
                    .enumerate()
                    .all(|(nth, it)| it.abs_diff(nth * count / kept.len()) <= count / 100)
            );
        }
    }
}
