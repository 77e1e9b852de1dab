//! Shortens an array whose numbers rise in steps, as those of a long table of levels do.
//!
//! A negative number `-(4 * n + p - 1)` stands for `n` more, each of which differs from the one `p`
//! before it as that one does from its own:
//!
//! ```text
//! 7 1 7 2 7 3 7 4 7 5        7 1 7 2 -25
//! ```

pub fn shortened(numbers: &[usize]) -> Vec<i64> {
    let (mut runs, mut at) = (Vec::new(), 0);
    while at < numbers.len() {
        let goes_on = |at: usize, period: usize| {
            at >= 2 * period && numbers[at] + numbers[at - 2 * period] == 2 * numbers[at - period]
        };
        let lengths = (1..=4).map(|period| {
            ((at..numbers.len()).take_while(|&at| goes_on(at, period)).count(), period)
        });
        match lengths.max().filter(|it| it.0 > 1) {
            Some((len, period)) => {
                runs.push(-((4 * len + period - 1) as i64));
                at += len;
            }
            None => {
                runs.push(numbers[at] as i64);
                at += 1;
            }
        }
    }
    runs
}

#[test]
fn the_example_is_right() {
    assert_eq!(shortened(&[7, 1, 7, 2, 7, 3, 7, 4, 7, 5]), [7, 1, 7, 2, -25]);
}
