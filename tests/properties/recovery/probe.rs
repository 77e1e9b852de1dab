// The probe of a random grammar with `%recover`. It answers `exact`, `spoiled` or `valid`.

fn probe(input: &str) -> String {
    let tree = parse_s_tree(input);
    let run = |text: &str, fails| {
        let (mut log, dropped) = (Vec::new(), DROPPED.get());
        let (value, errors) = parse_s_recovering(text, &mut log, fails);
        let shown = format!("{value:?}");
        drop(value);
        assert_eq!(DROPPED.get() - dropped, log.len(), "each value is dropped once");
        assert!(log.iter().all(|it| !it.contains("\"\"")), "an action saw an invented token");
        let slips = errors.iter().filter_map(|it| if let Error::Syntax(it) = it { Some(it) } else { None });
        assert!(slips.eq(parse_s_tree(text).errors()));
        assert!(errors.is_sorted_by_key(|it| it.span().start));
        (shown, log, errors.len())
    };
    let ((value, log, _), (_, failing_log, failures)) = (run(input, false), run(input, true));
    let mut streamed = Vec::new();
    let (streamed_value, _) = parse_s_recovering_from(input, tokenize(input), &mut streamed, false);
    assert_eq!((&format!("{streamed_value:?}"), &streamed), (&value, &log));

    // The text that repair has made of the input runs the same actions, but for spoiled phrases.
    let leaves = tree.root().walk().filter(|it| it.is_token() && !it.is_skipped());
    let leaves = Vec::from_iter(leaves.filter(|it| !it.parent().is_some_and(Node::is_error)));
    let letter = |leaf: &Node<'_>| match leaf.kind() {
        NodeKind::Token(kind) if leaf.is_missing() => kind.to_string().replace('`', "") + " ",
        _ => format!("{} ", leaf.text()),
    };
    let (repaired, mut whole) = (String::from_iter(leaves.iter().map(letter)), Vec::new());
    let strict = parse_s(if tree.errors().is_empty() { input } else { &repaired }, &mut whole, false);
    let names = |log: &[String]| {
        Vec::from_iter(log.iter().map(|it| it[..2].to_owned()).filter(|it| it != "re"))
    };
    for log in [&log, &failing_log].into_iter().filter(|_| strict.is_ok()) {
        let mut all = names(&whole).into_iter();
        assert!(names(log).iter().all(|name| all.any(|it| it == *name)), "{log:?} {whole:?}");
    }
    if tree.errors().is_empty() {
        assert_eq!((value, &log), (format!("{:?}", strict.ok()), &whole));
        assert_eq!(failures > 0, parse_s(input, &mut Vec::new(), true).is_err());
        return "valid".to_owned();
    } else if leaves.iter().any(|it| it.is_missing()) {
        return "spoiled".to_owned();
    }
    assert_eq!((value, names(&log)), (format!("{:?}", strict.ok()), names(&whole)));
    "exact".to_owned()
}
