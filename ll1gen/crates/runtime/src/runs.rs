//! Passes over runs of bytes, several at a time.

/// Where a run of bytes within the ASCII `ranges`, such as `b"a-z"`, ends.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run_while<const N: usize>(bytes: &[u8], at: usize, ranges: [&[u8; 3]; N]) -> usize {
    run_end(bytes, at, ranges, false)
}

/// Where the next byte within the ASCII `ranges` is.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run_until<const N: usize>(bytes: &[u8], at: usize, ranges: [&[u8; 3]; N]) -> usize {
    run_end(bytes, at, ranges, true)
}

/// Tells the compiler that a branch is rare.
#[cold]
pub fn seldom() {}

/// Looks at eight bytes at a time.
#[cfg_attr(not(debug_assertions), inline(always))]
fn run_end<const N: usize>(
    bytes: &[u8],
    mut at: usize,
    ranges: [&[u8; 3]; N],
    until: bool,
) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    const TOPS: u64 = ONES * 0x80;
    while let Some(chunk) = bytes.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*chunk);
        let low = word & !TOPS;
        let mut within = 0;
        for &[first, _, last] in ranges {
            let (first, last) = (u64::from(first), u64::from(last));
            within |= match first {
                // A borrow spoils only the bytes after the first that is found.
                0 if until => word.wrapping_sub(ONES * (last + 1)),
                _ if until && first == last => (word ^ (ONES * first)).wrapping_sub(ONES),
                // Adding carries into a byte's top bit just if the byte is large enough.
                _ => (low + ONES * (0x80 - first)) & !(low + ONES * (0x7F - last)),
            };
        }
        within &= !word;
        let stops = match ranges[..] {
            [&[first, _, last]] if !until && first == last => word ^ (ONES * u64::from(first)),
            _ => (if until { within } else { !within }) & TOPS,
        };
        if stops != 0 {
            return at + stops.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    let is_within =
        |byte: &u8| ranges.iter().any(|[first, _, last]| (first..=last).contains(&byte));
    while bytes.get(at).is_some_and(|byte| is_within(byte) != until) {
        at += 1;
    }
    at
}
