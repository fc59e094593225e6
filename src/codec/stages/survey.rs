//! Looks at no more places of a block than it takes to tell its regions apart.

/// What `look` finds at each of `count` places. It is asked about every second, and about one between those only if they differ.
pub fn survey<T: Copy + PartialEq>(count: usize, look: impl Fn(usize) -> T) -> Vec<T> {
    let mut found: Vec<T> = Vec::with_capacity(count);
    for place in (0..count).step_by(2) {
        let here = look(place);
        if let Some(&before) = found.last() {
            found.push(if before == here {
                here
            } else {
                look(place - 1)
            });
        }
        found.push(here);
    }
    found.extend((found.len()..count).map(look));
    found
}

#[cfg(test)]
mod tests {
    use super::survey;
    use std::cell::Cell;

    #[test]
    fn only_a_lone_place_between_equals_goes_unseen() {
        for (places, seen, looks) in [
            ("", "", 0),
            ("ab", "ab", 2),
            ("aaaaaaaaa", "aaaaaaaaa", 5),
            ("aaabbaaaac", "aaabbaaaac", 8),
            ("abaabaa", "aaaabaa", 6),
        ] {
            let count = Cell::new(0);
            let found = survey(places.len(), |place| {
                count.set(count.get() + 1);
                places.as_bytes()[place]
            });
            assert_eq!((&found[..], count.get()), (seen.as_bytes(), looks));
        }
    }
}
