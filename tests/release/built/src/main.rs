use std::fmt::{Debug, Display};
use std::hash::Hash;

macro_rules! parsers {
    ($($name:ident $file:literal)*) => {
        $(mod $name {
            include!(concat!(env!("OUT_DIR"), "/", $file));
        })*
    };
}

parsers! {
    calc "calc.rs"
    compact "compact.rs"
    forms "forms.rs"
    one "one.rs"
    script "script.rs"
    spaced "spaced.rs"
    stream "stream.rs"
    template "nested/template.rs"
    warned "elsewhere/warned.rs"
}

/// An action calls this through `super::`.
fn last(log: &[i64]) -> i64 {
    log[log.len() - 1]
}

fn main() {
    values();
    forms();
    errors();
    tokens();
    streams();
    lexer_features();
    trees();
    views();
    textbook();
    assert_eq!(one::parse_one("one").unwrap(), 1);
    assert_eq!(warned::parse_two("two").unwrap(), 2);
    println!("kept");
}

fn eval(input: &str) -> Result<i64, calc::Error> {
    calc::parse_expr(input, &mut Vec::new(), 10)
}

fn values() {
    for (input, value) in [
        ("1 + 2 * 3", 7),
        ("8 - 2 - 1", 5),
        ("2 ^ 3 ^ 2", 512),
        ("-2 ^ 2 + x", 6),
        ("(1 + 2) * 3 < x", 1),
    ] {
        assert_eq!(eval(input).unwrap(), value, "{input}");
    }
    assert!(eval("1 < 2 < 3").is_err());

    let mut log = Vec::new();
    let list = calc::parse_list("[1, 2 + 3, x]", &mut log, 4).unwrap();
    assert_eq!((list, &log), (vec![4, 5, 1], &vec![1, 2, 3]));
    let list = calc::parse_list_from("[x]", calc::tokenize("[x]"), &mut log, 4);
    assert_eq!(list.unwrap(), [4]);
    assert!(calc::parse_list_tree("[]").errors().is_empty());
}

fn forms() {
    let all = forms::parse_forms("< /p a b 1 2 : c, 3 >;").unwrap();
    assert_eq!(
        all,
        (Some("/p"), vec!["a", "b"], vec![1, 2], vec!["c", "3"])
    );
    let few = forms::parse_forms("<1:c>").unwrap();
    assert_eq!(few, (None, vec![], vec![1], vec!["c"]));
    assert_eq!(forms::parse_select(" SeLect ! ").unwrap(), ("SeLect", 1..9));
    let nearest = forms::parse_branch("if if 1 else 2").unwrap();
    assert_eq!(nearest, "((1 Some(\"2\")) None)");

    let Err(forms::Error::Action { error, span }) = forms::parse_forms("<256:c>") else {
        panic!("256 is no byte");
    };
    let error: Box<dyn std::error::Error + Send + Sync> = error;
    assert!(error.is::<std::num::ParseIntError>() && span == (1..4));
}

fn syntax(error: calc::Error) -> calc::SyntaxError {
    match error {
        calc::Error::Syntax(error) => error,
        other => panic!("{other:?}"),
    }
}

fn errors() {
    use calc::{Error, ErrorKind, Fault, Span, SyntaxError, TokenKind};
    fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
    fn is_value<T: Clone + Debug + Eq>() {}
    fn is_key<T: Copy + Debug + Eq + Hash>() {}
    is_error::<Error>();
    is_error::<forms::Error>();
    is_error::<SyntaxError>();
    is_value::<SyntaxError>();
    is_key::<ErrorKind>();

    let input = "1 +\n  * 2";
    let error = eval(input).unwrap_err();
    let span: Span = error.span();
    let range: std::ops::Range<usize> = span;
    assert_eq!((range, error.line_col(input)), (6..7, (2, 3)));
    let expected: &[TokenKind] = error.expected();
    let operands = [
        TokenKind::Number,
        TokenKind::Name,
        TokenKind::LeftParen,
        TokenKind::Minus,
    ];
    assert!(expected.len() == 4 && operands.iter().all(|kind| expected.contains(kind)));
    let rendered: [String; 2] = [error.render(input), error.render_file("sum.txt", input)];
    assert!(rendered[0].contains(&error.to_string()) && rendered[0].contains("  * 2"));
    assert!(rendered[1].contains("sum.txt:2:3"));

    let inner = syntax(error);
    assert_eq!(inner.kind(), ErrorKind::UnexpectedToken);
    assert_eq!((inner.span(), inner.line_col(input)), (6..7, (2, 3)));
    assert_eq!(inner.expected().len(), 4);
    assert_eq!(
        [inner.render(input), inner.render_file("sum.txt", input)],
        rendered
    );
    assert_eq!(Error::from(inner.clone()).to_string(), inner.to_string());

    let kind = |input: &str| syntax(eval(input).unwrap_err()).kind();
    assert_eq!(kind("1 +"), ErrorKind::UnexpectedEnd);
    assert_eq!(kind("1 + ?"), ErrorKind::InvalidText);
    assert_eq!(kind(&"(".repeat(100)), ErrorKind::TooDeep);
    assert_ne!(ErrorKind::TooLong, ErrorKind::TooDeep);
    assert_eq!(eval("1 +").unwrap_err().span(), 3..3);
    let after_value = eval("1 1").unwrap_err();
    assert!(after_value.expected().contains(&TokenKind::EndOfInput));

    let failed = eval("1 + 4 / 0").unwrap_err();
    assert_eq!((failed.span(), failed.expected()), (4..9, &[][..]));
    assert_eq!(failed.to_string(), "DivisionByZero");
    assert!(matches!(
        eval("1 + y"),
        Err(Error::Action { error: Fault::Unknown(4), span }) if span == (4..5)
    ));
}

fn tokens() {
    use script::{Token, TokenKind, TokenKind::*};
    fn is_kind<T: Copy + Debug + Display + Ord + Hash>() {}
    fn is_token<T: Clone + Debug + std::cmp::Eq + Hash>() {}
    is_kind::<TokenKind>();
    is_token::<Token>();

    let tokens: Vec<Token> = script::tokenize("if a+=(0,12);?# b").collect();
    let kinds: Vec<TokenKind> = tokens.iter().map(|token| token.kind).collect();
    let wanted = [
        KwIf, Skipped, Name, PlusEq, LParen, Digit0, Comma, Number, RParen, Semi, Invalid, Comment,
    ];
    assert_eq!(kinds, wanted);
    let Token { kind, span } = tokens[3].clone();
    assert_eq!((kind, span), (PlusEq, 4..6));
    assert!(Skipped.is_skipped() && Comment.is_skipped() && !EndOfInput.is_skipped());
    assert_eq!(Name.to_string(), "a name");
}

fn streams() {
    use stream::{Error, ErrorKind, Token, TokenKind::*};
    let token = |kind, span| Token { kind, span };
    let mut tokens = vec![token(Indent, 0..0); 10_000];
    tokens.push(token(Word, 1..3));
    tokens.extend(vec![token(Dedent, 3..3); 10_000]);
    let block = stream::parse_block_from(" ab", tokens, b"xyz").unwrap();
    assert_eq!(block, (10_000, &b"xy"[..]));

    let Err(Error::Syntax(error)) = stream::parse_block_from("a", [token(Word, 0..9)], b"") else {
        panic!("the span leaves the input");
    };
    assert_eq!(error.kind(), ErrorKind::InvalidSpan);
    assert!(stream::parse_block("a", b"").is_err());
}

fn lexer_features() {
    for (input, value) in [
        ("été <!-- a --> <!-- b -->", "été"),
        ("get", "get"),
        ("get get", "GET"),
        ("[== a =] ==]", "12"),
        (r#""a { get b }{"c"}""#, "a Bc"),
        (r#""a|{b}""#, "a{b}"),
    ] {
        assert_eq!(template::parse_value(input).unwrap(), value, "{input}");
        assert!(template::parse_value_tree(input).errors().is_empty());
    }
    let Err(template::Error::Syntax(error)) = template::parse_value("[== a") else {
        panic!("the string never ends");
    };
    assert_eq!(error.kind(), template::ErrorKind::Unclosed);
}

fn trees() {
    use script::{Node, NodeKind, SyntaxError, TokenKind, Tree};
    fn is_tree<T: Clone + Debug + Display + Send + Sync>() {}
    fn is_node<T: Copy + Debug + Eq>() {}
    fn is_kind<T: Copy + Debug + Ord + Hash>() {}
    is_tree::<Tree<'_>>();
    is_node::<Node<'_>>();
    is_kind::<NodeKind>();

    let input = "let a = 1; # one";
    let tree: Tree<'_> = script::parse_script_tree(input);
    let root: Node<'_> = tree.root();
    assert_eq!((root.kind(), root.span()), (NodeKind::Script, 0..16));
    assert_eq!(root.parent(), None);
    let children = root.children();
    assert_eq!(
        Vec::from_iter(children.clone().map(Node::kind)),
        [
            NodeKind::Binding,
            NodeKind::Token(TokenKind::Skipped),
            NodeKind::Token(TokenKind::Comment)
        ]
    );
    let skipped = Vec::from_iter(children.map(Node::is_skipped));
    assert_eq!(skipped, [false, true, true]);
    let walk = root.walk();
    let leaves = walk.clone().filter(|node| node.is_token());
    assert_eq!(leaves.map(Node::text).collect::<String>(), input);
    assert_eq!(walk.count(), 13);
    let leaf = root.node_at(8).unwrap();
    assert_eq!((leaf.text(), leaf.span()), ("1", 8..9));
    assert_eq!(leaf.parent().unwrap().kind(), NodeKind::Number);
    assert_eq!(root.node_at(16), None);
    let outline = "Script 0..16\n  Binding 0..10\n    KwLet 0..3 \"let\"\n";
    assert!(tree.to_string().starts_with(outline));
    let streamed = script::parse_script_tree_from(input, script::tokenize(input));
    assert_eq!(streamed.to_string(), tree.to_string());

    let tree = script::parse_script_tree("let a 1; print 1; print 2; ? print 3;");
    let errors: &[SyntaxError] = tree.errors();
    let places = Vec::from_iter(errors.iter().map(SyntaxError::span));
    assert_eq!(places, [6..7, 27..28]);
    let missing = tree.root().walk().find(|node| node.is_missing()).unwrap();
    assert!(missing.is_token() && missing.text().is_empty());
    let dropped = tree.root().walk().find(|node| node.is_error()).unwrap();
    assert_eq!((dropped.kind(), dropped.text()), (NodeKind::Error, "?"));
}

fn views() {
    use script::view::{Expr, IfStmt, Script, Statement, Sum};
    fn is_view<T: Copy + Debug + Eq>() {}
    is_view::<Script<'_>>();
    is_view::<Expr<'_>>();

    let tree = script::parse_script_tree("let a = (1); print a + 2, 3; if a b;");
    let root = Script::cast(tree.root()).unwrap();
    assert_eq!((root.node(), Sum::cast(tree.root())), (tree.root(), None));
    let statements: Vec<Statement<'_>> = root.statements().clone().collect();
    let [Statement::Binding(binding), Statement::Print(print), Statement::Other(other)] =
        statements[..]
    else {
        panic!("{statements:?}");
    };
    let name: Option<script::Node<'_>> = binding.name();
    assert_eq!(name.unwrap().text(), "a");
    assert!(matches!(binding.value(), Some(Expr::Other(node)) if node.text() == "(1)"));

    let values: Vec<Expr<'_>> = print.values().collect();
    let [Expr::Sum(sum), Expr::Number(_)] = values[..] else {
        panic!("{values:?}");
    };
    assert!(matches!(sum.left(), Some(Expr::Variable(_))));
    assert_eq!(sum.right().unwrap().node().text(), "2");
    assert_eq!(Expr::cast(sum.node()), Some(values[0]));

    let branch = other.walk().find_map(IfStmt::cast_).unwrap();
    assert_eq!(branch.node_().kind(), script::NodeKind::IfStmt);
    assert_eq!(branch.node().unwrap().node().text(), "a");
    assert_eq!(branch.cast().unwrap().text(), "b");
}

fn textbook() {
    let () = compact::parse_s("aabb").unwrap();
    assert!(compact::parse_s("").is_ok() && compact::parse_s("a b").is_err());

    let tree = spaced::parse_start_tree("- id * id ( | ) + id");
    assert!(tree.errors().is_empty());
    let texts = |kind| {
        let nodes = tree.root().walk().filter(|node| node.kind() == kind);
        Vec::from_iter(nodes.map(|node| node.text()))
    };
    assert_eq!(
        texts(spaced::NodeKind::E)[1..3],
        ["- id * id ( | )", "- id"]
    );
    assert_eq!(texts(spaced::NodeKind::EPrime), ["", "( | )", ""]);
    assert_eq!(texts(spaced::NodeKind::ArgumentList), ["|"]);
}
