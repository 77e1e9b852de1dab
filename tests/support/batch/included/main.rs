// The `main` of a batch of parsers: gives each input to the probe that the argument numbers.

fn main() {
    let number: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    let inputs = std::io::read_to_string(std::io::stdin()).unwrap();
    let answer_all = move || {
        for input in inputs.split_terminator('\u{1e}') {
            print!("{}\u{1e}", PROBES[number](input));
        }
    };
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    if thread.spawn(answer_all).unwrap().join().is_err() {
        std::process::exit(1);
    }
}
