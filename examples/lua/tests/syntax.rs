use lua::parser::{Node, view};

#[test]
fn accepts_the_corners_of_the_syntax() {
    for text in [
        "",
        ";;return;",
        "local a <const>, b <close> = 1",
        "::top:: goto top",
        "for i = 1, 2, 3 do break end for k, v in f() do end",
        "if a then elseif b then else end repeat until a while a do end",
        "a.b[c]:d'e'{f}[[g]].h, (i).j = ...",
        "function a.b.c:d(e, ...) end",
        "x = { [1] = 2; a = 3, a, a == 4, }",
        "x = 3. + .5e-1 + 0xA.8p+1 + 0x.1",
        "x = 'a\\\nb\\z \n c\\x41\\065\\u{20AC}\"'",
        "x = [==[ ]] ]=] ]===] ]]==] --[[ a\n b ]] y = 1",
        "--[= not long\n--[\nx = 1 --",
        "#!/usr/bin/env lua\nx = 1",
        "\u{feff}x = 1",
    ] {
        let tree = lua::parse(text);
        assert!(tree.errors().is_empty(), "{text}: {:?}", tree.errors());
    }
}

#[test]
fn rejects_what_the_manual_does_not_derive() {
    for text in [
        "a",
        "a.b",
        "f() = 1",
        "(a) = 1",
        "a, f()",
        "a:b = 1",
        "return return",
        "x = {,}",
        "x = 'a'.b",
        "function f(..., a) end",
        "x = '\\q'",
        "x = 'a\nb'",
        "x = [=[ ]]",
        "--[[ never closed",
        "x = 1\n#!/usr/bin/env lua",
    ] {
        assert!(!lua::parse(text).errors().is_empty(), "accepted {text:?}");
    }
}

fn bracketed(node: Node<'_>) -> String {
    if let Some(binary) = view::Binary::cast(node) {
        let [left, right] =
            [binary.left(), binary.right()].map(|side| bracketed(side.unwrap().node()));
        let operator = binary.operator().unwrap().node().text();
        format!("({left} {operator} {right})")
    } else if let Some(unary) = view::Unary::cast(node) {
        let operator = unary.operator().unwrap().node().text();
        format!("({operator} {})", bracketed(unary.operand().unwrap().node()))
    } else {
        node.text().to_owned()
    }
}

#[test]
fn operators_bind_as_the_manual_says() {
    for (text, expected) in [
        ("a or b and c < d", "(a or (b and (c < d)))"),
        ("a == b | c ~ d & e", "(a == (b | (c ~ (d & e))))"),
        ("a << b .. c .. d + e", "(a << (b .. (c .. (d + e))))"),
        ("a - b - c // d", "((a - b) - (c // d))"),
        ("-a ^ -b ^ c", "(- (a ^ (- (b ^ c))))"),
        ("not a == ~b * c", "((not a) == ((~ b) * c))"),
    ] {
        let text = format!("return {text}");
        let tree = lua::parse(&text);
        let outermost = tree.root().walk().find_map(view::Exp::cast).unwrap();
        assert_eq!(bracketed(outermost.node()), expected);
    }
}

#[test]
fn a_bracket_on_the_next_line_continues_the_call() {
    for text in ["a = b + c\n(f)(x)", "g()\n(f)(x)"] {
        let tree = lua::parse(text);
        let block = tree.root().walk().find_map(view::Block::cast).unwrap();
        assert_eq!(block.statements().count(), 1, "{tree}");
    }
}

#[test]
fn the_leaves_spell_any_text() {
    for text in [include_str!("broken.lua"), "#!lua\r\nx = = é [[", "end)"] {
        let tree = lua::parse(text);
        let leaves = tree.root().walk().filter(|node| node.is_token());
        assert_eq!(leaves.map(|leaf| leaf.text()).collect::<String>(), text);
    }
}
