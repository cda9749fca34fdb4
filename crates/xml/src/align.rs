//! Which items of an edited list continue which items of the original.

/// How far ahead a match is sought. A fixed bound keeps time linear.
const LOOKAHEAD: usize = 32;

/// Ascending pairs of an index in `old` and one in `new`. Other items were removed or added.
pub fn align<T: PartialEq>(old: &[T], new: &[T]) -> Vec<(usize, usize)> {
    let same_end = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
    let (old_end, new_end) = (old.len() - same_end, new.len() - same_end);
    let (mut from, mut to) = (0, 0);
    let mut pairs = Vec::with_capacity(old.len().min(new.len()));
    while from < old_end && to < new_end {
        let (old_left, new_left) = (old_end - from, new_end - to);
        if old_left > new_left {
            let mut ahead = old[from..=from + (old_left - new_left).min(LOOKAHEAD)].iter();
            from += ahead.position(|item| *item == new[to]).unwrap_or(0);
        } else {
            let mut ahead = new[to..=to + (new_left - old_left).min(LOOKAHEAD)].iter();
            to += ahead.position(|item| *item == old[from]).unwrap_or(0);
        }
        pairs.push((from, to));
        (from, to) = (from + 1, to + 1);
    }
    pairs.extend((old_end..old.len()).zip(new_end..));
    pairs
}

#[cfg(test)]
mod tests {
    use super::align;

    #[test]
    fn unchanged_items_stay_paired() {
        assert_eq!(align(b"abcde", b"acXe"), [(0, 0), (2, 1), (3, 2), (4, 3)]);
        assert_eq!(align(b"ac", b"XabcY"), [(0, 1), (1, 3)]);
    }
}
