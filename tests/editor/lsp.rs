//! The language server, through its protocol.

use serde_json::{Value, json};

use super::client::{Client, applied, position, slice};

const SUM: &str = "%token NUMBER /[0-9]+/\r\n%left \"+\"\r\n/// Adds up.\r\npub sum: u8 = \"😀\" l:sum \"+\" _:term { l } | term { 0 } ;\r\nterm = NUMBER? ;\r\n";

fn field(all: &Value, key: &str) -> Vec<Value> {
    all.as_array().unwrap().iter().map(|it| it[key].clone()).collect()
}

#[test]
fn the_lifecycle_is_the_specifications() {
    let code = |response: Value| response["error"]["code"].as_i64();
    let mut client = Client::uninitialized();
    assert_eq!(code(client.request("textDocument/hover", json!({}))), Some(-32002));
    client.open("early.ll1", "a = b ;");
    assert_eq!(code(client.request("initialize", json!({ "capabilities": {} }))), None);
    assert_eq!(code(client.request("initialize", json!({ "capabilities": {} }))), Some(-32600));
    for (body, wanted, id) in [
        ("{", -32700, Value::Null),
        ("[1]", -32600, Value::Null),
        (r#"{"id":7,"method":3}"#, -32600, json!(7)),
    ] {
        client.send(body);
        let response = client.response();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(wanted)));
    }
    for method in ["$/cancelRequest", "no/such", "textDocument/didOpen"] {
        client.notify(method, json!({ "id": 1 }));
    }
    assert_eq!(code(client.request("no/such", json!({}))), Some(-32601));
    assert_eq!(code(client.request("textDocument/hover", json!({}))), Some(-32602));
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(code(client.request("shutdown", Value::Null)), Some(-32600));
    assert!(client.notifications.iter().all(|it| it["method"] == "window/logMessage"));
    assert_eq!(client.exit(), Some(0));
    assert_eq!(Client::new().exit(), Some(1));
}

#[test]
fn edits_and_diagnostics_count_as_agreed() {
    for (offered, column) in
        [(json!(null), 9), (json!(["utf-8", "utf-16"]), 11), (json!(["other", "utf-32"]), 8)]
    {
        let mut client = Client::uninitialized();
        client.request(
            "initialize",
            json!({ "capabilities": { "general": { "positionEncodings": offered } } }),
        );
        client.open("a b.ll1", "// 😀\r\na = \"😀\" x ;\r\n");
        let range = json!({ "start": { "line": 1, "character": column }, "end": { "line": 1, "character": column + 1 } });
        assert_eq!(client.diagnostics("a b.ll1", 1)[0]["range"], range);
        client.change(
            "a b.ll1",
            2,
            json!([{ "range": range, "text": "y" }, { "range": range, "text": "a?" }]),
        );
        assert!(client.diagnostics("a b.ll1", 2).is_empty());
        client.change("a b.ll1", 3, json!([{ "text": "a = ( ;" }]));
        assert_eq!(client.diagnostics("a b.ll1", 3).len(), 1);
        client.notify(
            "textDocument/didClose",
            json!({ "textDocument": { "uri": client.uri("a b.ll1") } }),
        );
        assert!(client.diagnostics("a b.ll1", Value::Null).is_empty());
    }
}

#[test]
fn a_syntax_error_hides_nothing_else() {
    let text = "a = b ] c ;\nb = nothing c ;\nc = \"x\" ;";
    let mut client = Client::new();
    client.open("g.ll1", text);
    let found =
        Vec::from_iter(client.diagnostics("g.ll1", 1).iter().map(|it| slice(text, &it["range"])));
    assert_eq!(found, ["]", "nothing"]);
    let definition = client.ask("definition", "g.ll1", &position(text, "c ;\nb"), json!({}));
    assert_eq!(definition["range"]["start"], position(text, "c ="));
}

#[test]
fn each_quick_fix_removes_its_error() {
    let cases = [
        (
            "%skip / +/\r\na = \"😀\" WORD ;",
            "Declare the token `WORD`",
            "%skip / +/\r\n%token WORD \"word\"\r\na = \"😀\" WORD ;",
        ),
        (
            "a = WORD ;\n%skip / +/",
            "Declare the token `WORD`",
            "a = WORD ;\n%skip / +/\n%token WORD \"word\"\n",
        ),
        ("a = iten ;\nitem = \"x\" ;\n", "Change to `item`", "a = item ;\nitem = \"x\" ;\n"),
        ("%tokn X \"x\"\na = \"x\" ;\n", "Change to `%token`", "%token X \"x\"\na = \"x\" ;\n"),
        (
            "e = e \"+\" e | \"1\" ;\n",
            "Add `%left \"+\"`",
            "e = e \"+\" e | \"1\" ;\n\n%left \"+\"\n",
        ),
        (
            "s = \"if\" s (\"else\" s)? | \"x\" ;",
            "Mark `\"else\"` as `%greedy`",
            "s = \"if\" s (%greedy \"else\" s)? | \"x\" ;",
        ),
    ];
    let mut client = Client::new();
    for (index, (text, title, fixed)) in cases.into_iter().enumerate() {
        let file = format!("{index}.ll1");
        client.open(&file, text);
        let error = client.diagnostics(&file, 1).remove(0);
        let actions = client.ask(
            "codeAction",
            &file,
            &Value::Null,
            json!({ "range": error["range"], "context": { "diagnostics": [error] } }),
        );
        let action = actions
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["title"] == title)
            .unwrap_or_else(|| panic!("{actions}"));
        assert_eq!(applied(text, &action["edit"]["changes"][client.uri(&file)]), fixed);
        client.change(&file, 2, json!([{ "text": fixed }]));
        assert!(client.diagnostics(&file, 2).iter().all(|it| it["severity"] != 1));
    }
}

#[test]
fn a_conflict_has_its_example_and_its_other_place() {
    let text = "s = a | b ;\na = \"x\" ;\nb = \"x\" ;\n";
    let mut client = Client::new();
    client.open("g.ll1", text);
    let error = client.diagnostics("g.ll1", 1).remove(0);
    assert!(error["message"].as_str().unwrap().contains("two trees"), "{error}");
    assert_ne!(error["relatedInformation"][0]["location"]["range"], error["range"]);
    assert_eq!(error["relatedInformation"][0]["location"]["uri"], client.uri("g.ll1"));
}

#[test]
fn names_are_followed_across_includes() {
    let (tokens, one) = (
        "// 😀\n%token WORD /[a-z]+/\nlist(x): Vec<x> = x+ ;\n",
        "%include \"parts/tokens.ll1\"\r\none = \"😀\" list(WORD) ;\r\n",
    );
    let other = "%include \"parts/tokens.ll1\"\nother = WORD WORD ;\n";
    let mut client = Client::new();
    client.folder.write("parts/tokens.ll1", tokens).write("one.ll1", one).write("other.ll1", other);
    client.open("one.ll1", one);
    let definition = client.ask("definition", "one.ll1", &position(one, "WORD"), json!({}));
    assert_eq!(
        (&definition["uri"], slice(tokens, &definition["range"])),
        (&json!(client.uri("parts/tokens.ll1")), "WORD")
    );

    client.open("parts/tokens.ll1", tokens);
    assert!(client.diagnostics("parts/tokens.ll1", 1).is_empty());
    let uses = client.ask(
        "references",
        "parts/tokens.ll1",
        &position(tokens, "WORD"),
        json!({ "context": { "includeDeclaration": false } }),
    );
    assert_eq!(field(&uses, "uri"), ["one.ll1", "other.ll1", "other.ll1"].map(|it| client.uri(it)));
    let mut rename =
        |file, at: Value, name: &str| client.ask("rename", file, &at, json!({ "newName": name }));
    let (token, parameter) = (
        rename("one.ll1", position(one, "WORD"), "NAME"),
        rename("parts/tokens.ll1", position(tokens, "x+"), "item"),
    );
    for name in ["other", "two words", "", "9"] {
        assert_eq!(rename("one.ll1", position(one, "WORD"), name)["code"], -32803, "{name}");
    }
    for (file, text) in [("parts/tokens.ll1", tokens), ("one.ll1", one), ("other.ll1", other)] {
        assert_eq!(
            applied(text, &token["changes"][client.uri(file)]),
            text.replace("WORD", "NAME")
        );
    }
    assert_eq!(
        applied(tokens, &parameter["changes"][client.uri("parts/tokens.ll1")]),
        tokens.replace('x', "item")
    );

    client.diagnostics("one.ll1", 1);
    client.change("parts/tokens.ll1", 2, json!([{ "text": tokens.replace("WORD", "GONE") }]));
    assert_eq!(slice(one, &client.diagnostics("one.ll1", 1)[0]["range"]), "WORD");
}

#[test]
fn hover_describes_rules_and_tokens() {
    let mut client = Client::new();
    client.open("g.ll1", SUM);
    let mut hover = |at: &str| {
        client.ask("hover", "g.ll1", &position(SUM, at), json!({}))["contents"]["value"].clone()
    };
    let facts = "Can be empty: yes\nFIRST:   NUMBER \"😀\"\nFOLLOW:  $ \"+\"\nExample: ε";
    assert_eq!(
        hover("sum \"+"),
        format!("```ll1\npub sum: u8\n```\n\nAdds up.\n\n```text\n{facts}\n```")
    );
    assert_eq!(hover("NUMBER"), "```ll1\n%token NUMBER /[0-9]+/\n```");
    assert_eq!(
        hover("\"+\""),
        "```ll1\n\"+\"\n%left \"+\"\n```\n\nLevel 1 of 1; a higher one binds tighter."
    );
    assert_eq!(hover("{ l }"), Value::Null);
}

#[test]
fn symbols_completions_colours_and_formatting() {
    let mut client = Client::new();
    client.open("g.ll1", SUM);
    let mut ask =
        |method, at: &str, params| client.ask(method, "g.ll1", &position(SUM, at), params);
    assert_eq!(field(&ask("documentSymbol", "", json!({})), "name"), ["NUMBER", "sum", "term"]);
    assert_eq!(field(&ask("completion", "UMBER?", json!({})), "label"), ["NUMBER", "sum", "term"]);
    assert!(field(&ask("completion", "eft", json!({})), "label").contains(&json!("%precedence")));
    assert_eq!(ask("completion", "Adds", json!({})), Value::Null);

    let edits = ask("formatting", "", json!({ "options": { "tabSize": 4, "insertSpaces": true } }));
    assert_eq!(
        applied(SUM, &edits),
        ll1gen_editor::format(&SUM.replace('\r', "")).unwrap().replace('\n', "\r\n")
    );

    let data: Vec<u64> =
        serde_json::from_value(ask("semanticTokens/full", "", json!({}))["data"].clone()).unwrap();
    let (mut line, mut column) = (0, 0);
    let colours = Vec::from_iter(data.chunks(5).map(|it| {
        (line, column) = (line + it[0], it[1] + if it[0] == 0 { column } else { 0 });
        let [start, end] =
            [column, column + it[2]].map(|it| json!({ "line": line, "character": it }));
        (slice(SUM, &json!({ "start": start, "end": end })), it[3])
    }));
    for wanted in [
        ("/// Adds up.", 0),
        ("%left", 1),
        ("term", 2),
        ("NUMBER", 3),
        ("l", 6),
        ("\"😀\"", 8),
        ("/[0-9]+/", 9),
    ] {
        assert!(colours.contains(&wanted), "{wanted:?} in {colours:?}");
    }
}

/// The first grammar has exponentially many states.
#[test]
fn a_slow_analysis_holds_nothing_up_and_is_superseded() {
    let letters = Vec::from_iter(0..24);
    let mut slow = format!(
        "s = {} ;\n",
        Vec::from_iter(letters.iter().map(|it| format!("r{it}"))).join(" | ")
    );
    for own in &letters {
        let others = String::from_iter(
            letters.iter().filter(|it| *it != own).map(|it| format!("\"a{it}\" r{own} | ")),
        );
        slow += &format!(
            "r{own} = {others}\"a{own}\" t{own} | \"b\" ;\nt{own} = \"b\" | \"a0\" t{own} ;\n"
        );
    }
    let mut client = Client::new();
    client.open("g.ll1", &slow);
    assert!(client.ask("hover", "g.ll1", &position(&slow, "t0 ="), json!({})).is_object());
    client.change("g.ll1", 2, json!([{ "text": "s = \"x\" ;" }]));
    assert!(client.diagnostics("g.ll1", 2).is_empty());
    assert!(client.notifications.is_empty(), "{:?}", client.notifications);
}
