//! winnow as its performance notes advise: bytes, `dispatch!`, and an error type of no size.

use std::borrow::Cow;

use json::Value;
use winnow::ascii::{digit0, digit1};
use winnow::combinator::{
    alt, delimited, dispatch, empty, fail, opt, peek, separated, separated_pair, terminated,
};
use winnow::error::EmptyError;
use winnow::stream::AsChar;
use winnow::token::{any, one_of, take_till, take_while};
use winnow::{Parser, Stateful};

/// The state is the whole text, so that a literal is sliced from it with no UTF-8 check.
type Stream<'text> = Stateful<&'text [u8], &'text str>;
type Result<T> = winnow::Result<T, EmptyError>;

pub fn parse(text: &str) -> Option<Value<'_>> {
    let stream = Stream { input: text.as_bytes(), state: text };
    delimited(space, value, space).parse(stream).ok()
}

fn value<'text>(input: &mut Stream<'text>) -> Result<Value<'text>> {
    dispatch!(peek(any);
        b'"' => string.map(Value::String),
        b'-' | b'0'..=b'9' => number.map(Value::Number),
        b'[' => array.map(Value::Array),
        b'{' => object.map(Value::Object),
        b't' => b"true".map(|_| Value::Bool(true)),
        b'f' => b"false".map(|_| Value::Bool(false)),
        b'n' => b"null".map(|_| Value::Null),
        _ => fail,
    )
    .parse_next(input)
}

fn array<'text>(input: &mut Stream<'text>) -> Result<Vec<Value<'text>>> {
    let items = separated(0.., terminated(value, space), (b',', space));
    delimited((b'[', space), items, b']').parse_next(input)
}

fn object<'text>(input: &mut Stream<'text>) -> Result<Vec<(Cow<'text, str>, Value<'text>)>> {
    let member = separated_pair(string, (space, b':', space), terminated(value, space));
    delimited((b'{', space), separated(0.., member, (b',', space)), b'}').parse_next(input)
}

fn string<'text>(input: &mut Stream<'text>) -> Result<Cow<'text, str>> {
    let start = offset(input);
    b'"'.parse_next(input)?;
    loop {
        take_till(0.., |byte| matches!(byte, b'"' | b'\\' | ..b' ')).parse_next(input)?;
        match any.parse_next(input)? {
            b'"' => return Ok(json::string(&input.state[start..offset(input)])),
            b'\\' => escape(input)?,
            _ => return Err(EmptyError),
        }
    }
}

fn escape(input: &mut Stream<'_>) -> Result<()> {
    dispatch!(any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, AsChar::is_hex_digit).void(),
        _ => fail,
    )
    .parse_next(input)
}

fn number(input: &mut Stream<'_>) -> Result<f64> {
    let start = offset(input);
    let whole = alt(((one_of(b'1'..=b'9'), digit0).void(), b'0'.void()));
    let fraction = (b'.', digit1).void();
    let exponent = (one_of(b"eE"), opt(one_of(b"+-")), digit1).void();
    (opt(b'-'), whole, opt(fraction), opt(exponent)).parse_next(input)?;
    Ok(json::number(&input.state[start..offset(input)]))
}

fn space(input: &mut Stream<'_>) -> Result<()> {
    take_while(0.., |byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')).void().parse_next(input)
}

fn offset(input: &Stream<'_>) -> usize {
    input.state.len() - input.input.len()
}
