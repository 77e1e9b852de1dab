//! rust-peg's `precedence!`. Each token takes the space after it, so none is scanned twice.

use super::checksum::{Op, atom, infix, prefix};

pub fn parse(text: &str) -> Option<u64> {
    grammar::document(text).ok()
}

peg::parser! {
    grammar grammar() for str {
        pub rule document() -> u64 = _ value:expr() { value }

        rule expr() -> u64 = precedence! {
            l:(@) "||" _ r:@ { infix(l, Op::Or, r) }
            --
            l:(@) "&&" _ r:@ { infix(l, Op::And, r) }
            --
            l:(@) "==" _ r:@ { infix(l, Op::Equal, r) }
            l:(@) "!=" _ r:@ { infix(l, Op::Unequal, r) }
            --
            l:(@) "<=" _ r:@ { infix(l, Op::AtMost, r) }
            l:(@) ">=" _ r:@ { infix(l, Op::AtLeast, r) }
            l:(@) "<" _ r:@ { infix(l, Op::Less, r) }
            l:(@) ">" _ r:@ { infix(l, Op::Greater, r) }
            --
            l:(@) "+" _ r:@ { infix(l, Op::Add, r) }
            l:(@) "-" _ r:@ { infix(l, Op::Subtract, r) }
            --
            l:(@) "*" _ r:@ { infix(l, Op::Multiply, r) }
            l:(@) "/" _ r:@ { infix(l, Op::Divide, r) }
            --
            "-" _ e:(@) { prefix(Op::Negate, e) }
            "!" _ e:(@) { prefix(Op::Not, e) }
            --
            text:$(quiet!{ ['0'..='9']+ / name() }) _ { atom(text) }
            "(" _ e:expr() ")" _ { e }
        }

        rule name() = ['a'..='z' | 'A'..='Z' | '_'] ['a'..='z' | 'A'..='Z' | '0'..='9' | '_']*

        rule _ = quiet!{ [' ' | '\t' | '\r' | '\n']* }
    }
}
