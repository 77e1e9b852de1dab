//! pest, with atomic tokens and silent rules wherever no pair is needed.

use json::Value;
use pest::Parser;
use pest::iterators::{Pair, Pairs};

#[derive(pest_derive::Parser)]
#[grammar = "json_value/json.pest"]
struct Grammar;

pub fn parse(text: &str) -> Option<Value<'_>> {
    value(pairs(text)?.next()?)
}

pub fn pairs(text: &str) -> Option<Pairs<'_, Rule>> {
    Grammar::parse(Rule::document, text).ok()
}

fn value(pair: Pair<'_, Rule>) -> Option<Value<'_>> {
    Some(match pair.as_rule() {
        Rule::null => Value::Null,
        Rule::yes => Value::Bool(true),
        Rule::no => Value::Bool(false),
        Rule::number => Value::Number(json::number(pair.as_str())),
        Rule::string => Value::String(json::string(pair.as_str())),
        Rule::array => Value::Array(pair.into_inner().map(value).collect::<Option<_>>()?),
        Rule::object => {
            let members = pair.into_inner().map(|member| {
                let mut parts = member.into_inner();
                Some((json::string(parts.next()?.as_str()), value(parts.next()?)?))
            });
            Value::Object(members.collect::<Option<_>>()?)
        }
        _ => return None,
    })
}
