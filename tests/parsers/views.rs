//! Typed views, on whole and on broken text.

use super::{assert_answers, compile};

const GRAMMAR: &str = r#"
%skip / +/
%token NAME /[a-z]+/
%token NUMBER /[0-9]+/
%left "+"
pub expr
    = l:expr op:"+" r:expr                              #binary
    | callee:NAME "(" args:expr ** "," ")"              #call
    | "[" from:expr? ":" to:expr? "]"                   #range
    | "<" root:NAME path:("." NAME)* tail:(":" NAME)? ">"  #path
    | "{" entries:_entry* "}"                           #map
    | "@" target:NAME                                   #at
    | "@" target:pair                                   #at
    | NUMBER                                            #number
    | "(" expr ")"
    ;
_entry = pair ";" ;
pair = key:NUMBER "=" value:NUMBER ;
"#;

const PROBE: &str = r#"
use view::{Expr, Pair};

fn text(node: Option<Node<'_>>) -> &str {
    node.map_or("_", Node::text)
}

fn pair(pair: Pair<'_>) -> String {
    format!("{}={}", text(pair.key()), text(pair.value()))
}

fn show(expr: Option<Expr<'_>>) -> String {
    let Some(expr) = expr else { return "_".into() };
    assert_eq!(Expr::cast(expr.node()), Some(expr));
    assert_eq!(Pair::cast(expr.node()), None);
    match expr {
        Expr::Binary(it) => format!("({} {} {})", show(it.l()), text(it.op()), show(it.r())),
        Expr::Call(it) => format!("{}{:?}", text(it.callee()), Vec::from_iter(it.args().map(Some).map(show))),
        Expr::Range(it) => format!("{}..{}", show(it.from()), show(it.to())),
        Expr::Path(it) => format!("{} {:?} {}", text(it.root()), Vec::from_iter(it.path().map(Node::text)), text(it.tail())),
        Expr::Map(it) => format!("{:?}", Vec::from_iter(it.entries().map(pair))),
        Expr::At(it) => format!("{:?}", it.target().map(Node::kind)),
        Expr::Number(it) => it.node().text().into(),
        Expr::Other(node) => format!("other {}", show(node.children().find_map(Expr::cast))),
    }
}

fn probe(input: &str) -> String {
    let tree = parse_expr_tree(input);
    check_structure(&tree, input);
    show(Expr::cast(tree.root()))
}"#;

#[test]
fn accessors_follow_the_bindings() {
    let cases = [
        ("1 + 2 + 3", "((1 + 2) + 3)"),
        ("f()", "f[]"),
        ("f(1, 2 + 3, 4)", r#"f["1", "(2 + 3)", "4"]"#),
        ("[1:2]", "1..2"),
        ("[:2]", "_..2"),
        ("[1:]", "1.._"),
        ("<a>", "a [] _"),
        ("<a.b.c:d>", r#"a ["b", "c"] d"#),
        ("{1 = 2; 3 = 4;}", r#"["1=2", "3=4"]"#),
        ("@a", "Some(Token(Name))"),
        ("@1 = 2", "Some(Pair)"),
        ("(1)", "other 1"),
        // What repair made up or dropped is not there.
        ("+ 2 + 3", "((_ + 2) + 3)"),
        ("1 +", "(1 + _)"),
        ("{= 2; 3 = ;}", r#"["_=2", "3=_"]"#),
        ("f(1, ? 2)", r#"f["1", "2"]"#),
        ("<.b.c>", r#"_ ["b", "c"] _"#),
    ];
    assert_answers(&compile(GRAMMAR, PROBE), 0, &cases);
}
