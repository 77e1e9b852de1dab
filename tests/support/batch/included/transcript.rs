// Included beside any parser's `Tree`, `NodeKind` and `SyntaxError`.

/// A line for each error, then one for each node, with tabs between the fields.
fn transcript(tree: &Tree<'_>, name: impl Fn(NodeKind) -> String) -> String {
    let describe = |error: &SyntaxError| {
        let expected = error.expected().iter();
        let expected: Vec<_> = expected.map(|&kind| name(NodeKind::Token(kind))).collect();
        let span = error.span();
        let expected = expected.join(",");
        format!("!\t{}\t{}\t{expected}\t{error}\n", span.start, span.end)
    };
    let mut text: String = tree.errors().iter().map(describe).collect();
    for node in tree.root().walk() {
        let depth = std::iter::successors(node.parent(), |node| node.parent()).count();
        let role = match node {
            _ if node.is_skipped() => "skipped",
            _ if node.is_missing() => "missing",
            _ if node.is_token() => "token",
            _ if node.is_error() => "error",
            _ => "node",
        };
        let (span, name) = (node.span(), name(node.kind()));
        text += &format!("{depth}\t{}\t{}\t{name}\t{role}\n", span.start, span.end);
    }
    text
}
