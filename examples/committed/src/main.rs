//! Prints a duration in seconds: `cargo run -p committed -- 1h 30m + 45s`.

mod duration;

use std::process::ExitCode;

fn main() -> ExitCode {
    let words = std::env::args_os().skip(1);
    let words: Vec<_> = words.map(|word| word.to_string_lossy().into_owned()).collect();
    let input = words.join(" ");
    match duration::parse_total(&input) {
        Ok(seconds) => {
            println!("{seconds}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.render(&input));
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::duration::parse_total;

    #[test]
    fn amounts_add_up() {
        assert_eq!(parse_total("1h 30m + 45s").unwrap(), 5445);
        assert_eq!(parse_total("2d").unwrap(), 172_800);
    }

    #[test]
    fn errors_have_a_place() {
        assert_eq!(parse_total("1h 30 + 45s").unwrap_err().span(), 6..7);
        assert_eq!(parse_total("1s 999999999999999999d").unwrap_err().span(), 3..22);
    }
}
