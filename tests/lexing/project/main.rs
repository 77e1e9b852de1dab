//! `lexing GRAMMAR` parses standard input. It prints the tree on a line, then each error on one.
//! `lexing stream TOKEN..` does so with tokens such as `Word:0:2` in place of the lexer's.

use std::{env, io};

macro_rules! report {
    ($input:expr, $tree:expr, $result:expr) => {{
        let (tree, result) = ($tree, $result);
        let leaves = tree.root().walk().filter(|node| node.is_token());
        assert!(leaves.map(|leaf| leaf.text()).collect::<String>() == $input);
        let first = tree.errors().first();
        assert_eq!(
            result.err().map(|error| (error.span(), error.to_string())),
            first.map(|error| (error.span(), error.to_string())),
        );
        let mut line = String::new();
        let mut pending = vec![Some(tree.root())];
        while let Some(next) = pending.pop() {
            match next {
                None => line += ")",
                Some(node) if node.is_skipped() => {}
                Some(node) if node.is_token() => line += &format!(" {}", node.text().escape_debug()),
                Some(node) => {
                    line += &format!(" ({:?}", node.kind()).to_lowercase();
                    pending.push(None);
                    pending.extend(Vec::from_iter(node.children().map(Some)).iter().rev());
                }
            }
        }
        println!("{}", line.trim_start());
        for error in tree.errors() {
            println!("{:?} {error}", error.span());
        }
        if let Some(error) = first {
            assert!(error.render(&$input).contains('^'));
        }
    }};
}

macro_rules! grammars {
    ($($grammar:ident)*) => {
        $(mod $grammar;)*

        fn parse(grammar: &str, input: &str) {
            match grammar {
                $(stringify!($grammar) => report!(
                    input,
                    $grammar::parse_top_tree(input),
                    $grammar::parse_top(input)
                ),)*
                _ => panic!("no grammar is called {grammar}"),
            }
        }
    };
}

grammars!(backup caseless code contested failing interpolation lazy parameters scanned soft stream unbalanced);

fn token(text: &str) -> stream::Token {
    let parts: Vec<_> = text.split(':').collect();
    let kind = match parts[0] {
        "Word" => stream::TokenKind::Word,
        "Mark" => stream::TokenKind::Mark,
        "Skipped" => stream::TokenKind::Skipped,
        "Invalid" => stream::TokenKind::Invalid,
        other => panic!("no token is called {other}"),
    };
    let span = parts[1].parse().unwrap()..parts[2].parse().unwrap();
    stream::Token { kind, span }
}

fn main() {
    let args: Vec<_> = env::args().skip(1).collect();
    let input = io::read_to_string(io::stdin()).unwrap();
    if args.len() == 1 {
        return parse(&args[0], &input);
    }
    let tokens = || args[1..].iter().map(|text| token(text));
    let tree = stream::parse_top_tree_from(&input, tokens());
    let result = stream::parse_top_from(&input, tokens());
    if let Ok(values) = &result {
        let leaves = tree.root().children().filter(|node| !node.is_skipped());
        assert_eq!(*values, Vec::from_iter(leaves.map(|leaf| leaf.text())));
    }
    report!(input, &tree, result);
}
