// Included beside a parser's types.

/// Asserts that a parse with actions stops at the tree's first error, and at no other.
fn check_agreement<T>(result: Result<T, Error>, tree: &Tree<'_>) -> Option<T> {
    let error: Option<&SyntaxError> = match &result {
        Ok(_) => None,
        // Trees have no depth limit.
        Err(Error::Syntax(error)) if error.kind() == ErrorKind::TooDeep => return None,
        Err(Error::Syntax(error)) => Some(error),
        Err(error) => panic!("no action of this grammar fails: {error}"),
    };
    assert_eq!(error, tree.errors().first());
    result.ok()
}
