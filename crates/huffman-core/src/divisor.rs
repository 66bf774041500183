//! Euclid's algorithm.

/// The greatest common divisor of `numbers`, or 0 if there are none.
pub(crate) fn greatest_common_divisor(numbers: impl Iterator<Item = u64>) -> u64 {
    numbers.fold(0, |mut one, mut other| {
        while other != 0 {
            (one, other) = (other, one % other);
        }
        one
    })
}
