mod backtracking;
mod descent;
mod sum;

fn main() {
    assert_eq!(sum::parse_sum("1 + 2 + 39").unwrap(), 42);

    use descent::{Error, TokenKind};
    fn is_error<T: std::error::Error + Clone + Eq>() {}
    is_error::<Error>();
    assert_eq!(descent::parse_s("(())()"), Ok(()));
    let Err(Error::Unexpected {
        span,
        found,
        expected,
    }) = descent::parse_s("(()")
    else {
        panic!("a bracket is open");
    };
    assert_eq!((span, found), (3..3, TokenKind::EndOfInput));
    assert!(expected.contains(&TokenKind::RParen));
    let too_deep = descent::parse_s(&"(".repeat(100));
    assert!(matches!(too_deep, Err(Error::TooDeep { span }) if span.end <= 100));

    assert_eq!(backtracking::parse_s("a b a b a"), Ok(()));
    let refused = backtracking::parse_s("a b");
    assert!(matches!(
        refused,
        Err(backtracking::Error::Unexpected { .. })
    ));
    println!("kept");
}
