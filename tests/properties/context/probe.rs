// The probe of a grammar with context: its tree, then `=` and what its actions logged.

fn probe(input: &str) -> String {
    let name = |kind| match kind {
        NodeKind::Token(kind) => kind.to_string(),
        kind => format!("{kind:?}"),
    };
    let tree = parse_s_tree(input);
    check_structure(&tree, input);
    let mut log = Vec::new();
    match parse_s(input, &mut log) {
        Ok(()) => assert_eq!(tree.errors(), []),
        Err(Error::Syntax(error)) => assert_eq!(Some(&error), tree.errors().first()),
        Err(error) => panic!("{error}"),
    }
    // A test may read a contextual token otherwise than the parser, but not in a stream.
    if tree.errors().is_empty() && !HAS_CONTEXTUAL {
        let leaves = || {
            tree.root().walk().filter_map(|node| match node.kind() {
                NodeKind::Token(kind) => Some(Token { kind, span: node.span() }),
                _ => None,
            })
        };
        let streamed = parse_s_tree_from(input, leaves());
        assert_eq!(transcript(&streamed, name), transcript(&tree, name));
        let mut streamed_log = Vec::new();
        assert!(parse_s_from(input, leaves(), &mut streamed_log).is_ok());
        assert_eq!(streamed_log, log);
    }
    let log: String = log.iter().map(|it| format!("N{it} ")).collect();
    format!("{}={log}", transcript(&tree, name))
}
