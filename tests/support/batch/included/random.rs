// The probe of a random grammar: its tree, then `=` and what its actions did.

fn probe(input: &str) -> String {
    let name = |kind| match kind {
        NodeKind::Token(kind) => kind.to_string(),
        kind => format!("{kind:?}"),
    };
    let tree = parse_s_tree(input);
    check_structure(&tree, input);
    let streamed = parse_s_tree_from(input, tokenize(input));
    assert_eq!(transcript(&streamed, name), transcript(&tree, name));
    // Gaps count as skipped text.
    let significant = || tokenize(input).filter(|token| !token.kind.is_skipped());
    let sparse = parse_s_tree_from(input, significant());
    check_structure(&sparse, input);
    assert_eq!(sparse.errors(), tree.errors());

    let [plain, failing] = [false, true].map(|fails| {
        let (mut log, mut streamed_log) = (Vec::new(), Vec::new());
        let result = parse_s(input, &mut log, fails);
        let streamed = parse_s_from(input, significant(), &mut streamed_log, fails);
        assert_eq!(format!("{streamed:?}"), format!("{result:?}"));
        assert_eq!(streamed_log, log);
        match result {
            Ok(value) => {
                assert_eq!(tree.errors(), []);
                format!("{value:?} after {}", log.join(" "))
            }
            Err(Error::Syntax(error)) => {
                assert_eq!(Some(&error), tree.errors().first());
                String::new()
            }
            Err(error) => format!("failed at {:?}", error.span()),
        }
    });
    format!("{}={plain}; {failing}", transcript(&tree, name))
}
