use sql::parser::{NodeKind, Tree, parse_expr_tree, parse_script, parse_script_tree};

#[track_caller]
fn valid<'input>(parse: fn(&'input str) -> Tree<'input>, input: &'input str) -> Tree<'input> {
    let tree = parse(input);
    if let Some(error) = tree.errors().first() {
        panic!("{}", error.render(input));
    }
    tree
}

/// Square brackets in `marked` show the parentheses that the parser must imply.
#[track_caller]
fn groups(parse: fn(&str) -> Tree<'_>, marked: &str) {
    let input = marked.replace(['[', ']'], "");
    let expected = marked.replace('[', "(").replace(']', ")");
    assert_eq!(sql::parenthesised(&valid(parse, &input)), expected);
}

fn texts(input: &str, kind: NodeKind) -> Vec<String> {
    let tree = valid(parse_script_tree, input);
    let nodes = tree.root().walk().filter(|node| node.kind() == kind);
    nodes.map(|node| node.text().to_owned()).collect()
}

fn errors(input: &str) -> Vec<String> {
    let tree = parse_script_tree(input);
    tree.errors().iter().map(ToString::to_string).collect()
}

#[test]
fn operators_group_by_precedence() {
    for marked in [
        "[a OR [b AND [NOT [c = [1 + [2 * [-3]]]]]]]",
        "[[a - b] - c]",
        "[[a = b] IS NULL]",
        "[NOT [a IS NOT NULL]]",
        "[[a IS NOT NULL] AND [NOT b]]",
        "[[[a || 'x'] LIKE 'y%' ESCAPE '!'] OR [b NOT LIKE [c || d]]]",
    ] {
        groups(parse_expr_tree, marked);
    }
}

#[test]
fn between_takes_the_first_and() {
    for marked in [
        "[[a BETWEEN 1 AND 2] AND b]",
        "[x AND [a NOT BETWEEN [1 + 1] AND [2 * 2]]]",
        "[[[a + 1] BETWEEN b AND c] OR [d BETWEEN e AND f]]",
        "[NOT [a BETWEEN b AND c]]",
        "[a BETWEEN ([b AND c]) AND d]",
    ] {
        groups(parse_expr_tree, marked);
    }
}

#[test]
fn not_in_binds_like_in() {
    for marked in [
        "[[a + 1] NOT IN (1, [2 + 3])]",
        "[a AND [b NOT IN (SELECT c FROM d)]]",
        "[NOT [a NOT IN ((SELECT 1), 2)]]",
        // As in yacc, the first token of an operator decides whether its left operand has ended.
        "[[a = b] NOT IN (1)]",
        "[a = [b IN (1)]]",
    ] {
        groups(parse_expr_tree, marked);
    }
}

#[test]
fn joins_and_set_operations_group_to_the_left() {
    for marked in [
        "SELECT * FROM [[a JOIN b ON [a.x = b.x]] LEFT OUTER JOIN c USING (y)], d",
        "SELECT * FROM [a CROSS JOIN ([b NATURAL JOIN (SELECT 1) AS c])]",
        "[[SELECT 1 UNION ALL [SELECT 2 INTERSECT SELECT 3]] EXCEPT SELECT 4] ORDER BY 1",
        "[(SELECT 1 ORDER BY 1 LIMIT 2) UNION (([SELECT 2 EXCEPT (SELECT 3)]))] LIMIT 1",
        "SELECT ([((SELECT 1)) UNION SELECT 2]), ([((SELECT 1)) + 2])",
        "SELECT * FROM ([(SELECT 1) UNION (SELECT 2)]) u, ([(SELECT 1) a CROSS JOIN b])",
    ] {
        groups(parse_script_tree, marked);
    }
}

#[test]
fn finds_the_tables_of_subqueries() {
    let input = r#"
        with recursive Big (id) as (select id from shop.orders where total > $1)
        SeLeCt distinct c.*, count(*) n, rank() over (partition by city order by age desc nulls last),
            case when c.age >= 18 then 'it''s fine' else cast(c.age as text) end as "a ""note"""
        from customers c /* inner */ join Big on Big.id = c.id -- one row each
        where exists (select 1 from (select * from visits) v where v.day > date '2020-01-01')
        group by c.id having count(distinct city) > 1.5e0
        fetch first 10 rows only;
        select 1 limit ? offset 2;
    "#;
    let tree = valid(parse_script_tree, input);
    let expected = ["Big", "customers", "shop.orders", "visits"];
    assert_eq!(sql::tables(&tree), expected);
    assert!(parse_script(input).is_ok());
}

#[test]
fn soft_keywords_name_columns() {
    let input = "SELECT First, date, date '2020-01-01', cast, t.rows, over over FROM partition \
                 ORDER BY nulls NULLS FIRST, last";
    let columns = ["First", "date", "cast", "t.rows", "over", "nulls", "last"];
    assert_eq!(texts(input, NodeKind::Column), columns);
    assert_eq!(texts(input, NodeKind::Constant), ["date '2020-01-01'"]);
    assert_eq!(texts(input, NodeKind::Alias), ["over"]);
}

#[test]
fn reserved_words_and_chained_comparisons_are_refused() {
    for (input, at) in [
        ("SELECT a AS from FROM t", "from"),
        ("SELECT a < b <= c", "<="),
        ("SELECT a NOT NULL", "NULL"),
    ] {
        let error = parse_script(input).unwrap_err();
        assert_eq!(&input[error.span()], at, "{}", error.render(input));
    }
}

#[test]
fn each_slip_gets_one_error() {
    let input = "SELECT count(a FROM t; SELECT a FROM t ORDER a; SELECT 'open";
    assert_eq!(errors(input), ["missing `)`", "missing `by`", "unclosed string"]);
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let input = format!("SELECT 0{}", " + 1".repeat(100_000));
    let text = sql::parenthesised(&valid(parse_script_tree, &input));
    assert_eq!(text.matches('(').count(), 100_000);
}

/// The grammar needs outcomes: a bracket may open a query, an expression or a join.
#[test]
fn nearly_every_slip_of_one_token_gets_one_error() {
    let words = Vec::from_iter(include_str!("queries.sql").split_whitespace());
    valid(parse_script_tree, &words.join(" "));
    let (mut broken, mut with_one_error) = (0, 0);
    for at in 0..words.len() {
        let other = |step| words[(at * step + 1) % words.len()];
        for (removed, added) in [(1, ""), (0, other(7)), (1, other(11))] {
            let slipped = [&words[..at], &[added], &words[at + removed..]].concat().join(" ");
            let count = errors(&slipped).len();
            broken += usize::from(count > 0);
            with_one_error += usize::from(count == 1);
        }
    }
    println!("{with_one_error} of {broken}");
    assert!(broken > 500 && with_one_error * 100 >= broken * 95, "{with_one_error} of {broken}");
}
