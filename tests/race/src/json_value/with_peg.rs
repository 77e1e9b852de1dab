//! rust-peg, with no alternative that backtracks past its first character.

use std::borrow::Cow;

use json::Value;

pub fn parse(text: &str) -> Option<Value<'_>> {
    grammar::document(text).ok()
}

peg::parser! {
    grammar grammar() for str {
        pub rule document() -> Value<'input> = _ value:value() _ { value }

        rule value() -> Value<'input>
            = text:string() { Value::String(text) }
            / text:$(number()) { Value::Number(json::number(text)) }
            / "[" _ items:(item() ** ("," _)) "]" { Value::Array(items) }
            / "{" _ members:(member() ** ("," _)) "}" { Value::Object(members) }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }
            / "null" { Value::Null }

        rule item() -> Value<'input> = value:value() _ { value }

        rule member() -> (Cow<'input, str>, Value<'input>)
            = key:string() _ ":" _ value:value() _ { (key, value) }

        rule string() -> Cow<'input, str>
            = text:$(quiet!{ "\"" plain() (escape() plain())* "\"" }) { json::string(text) }

        rule plain() = [^ '"' | '\\' | '\0'..='\x1f']*

        rule escape()
            = "\\" (['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']
                / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>)

        rule number() = quiet!{
            "-"? (['1'..='9'] ['0'..='9']* / "0")
            ("." ['0'..='9']+)?
            (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?
        }

        rule _ = quiet!{ [' ' | '\t' | '\r' | '\n']* }
    }
}
