// Included beside any parser's `Tree` and `Node`.

/// Asserts that the leaves spell the input, and that every way to move about the tree agrees.
fn check_structure(tree: &Tree<'_>, input: &str) {
    let root = tree.root();
    assert_eq!((root.span(), root.parent()), (0..input.len(), None));
    let (mut walk, mut pending) = (root.walk(), vec![root]);
    let (mut spelt, mut lookups) = (0, 0);
    while let Some(node) = pending.pop() {
        assert_eq!(walk.next(), Some(node));
        let span = node.span();
        assert_eq!(span.start, spelt, "{node:?} does not follow the last leaf");
        assert_eq!(node.text(), &input[span.clone()]);
        assert!(!node.is_missing() || span.is_empty());
        let children: Vec<Node<'_>> = node.children().collect();
        if node.is_token() {
            assert!(children.is_empty());
            spelt = span.end;
            // Each costs a descent, so a large tree gets only some.
            if !span.is_empty() && (input.len() < 1000 || lookups < 2 || spelt == input.len()) {
                lookups += 1;
                assert_eq!(root.node_at(span.start), Some(node));
                assert_eq!(root.node_at(span.end - 1), Some(node));
            }
            continue;
        }
        let end = children.last().map_or(span.start, |last| last.span().end);
        assert_eq!(end, span.end, "the children do not fill {node:?}");
        assert!(children.iter().all(|child| child.parent() == Some(node)));
        assert!(!node.is_error() || !tree.errors().is_empty());
        pending.extend(children.into_iter().rev());
    }
    assert_eq!(walk.next(), None);
    assert_eq!((spelt, root.node_at(spelt)), (input.len(), None));
    for error in tree.errors().iter().take(20) {
        assert!(input.get(error.span()).is_some(), "{error:?}");
        assert!(error.render(input).contains(&error.to_string()));
    }
}
