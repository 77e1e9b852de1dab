//! The types of rules. A helper has one only if something uses its value.
//!
//! Need flows down from actions and typed rules, and then types flow up. In `s = xs:n* (a | b) { .. }`
//! with `n: u8`, the list is a `Vec<u8>`. Nothing takes the group's value, so `a` and `b` may differ.

use std::collections::HashSet;

use super::expand::Expanded;
use super::has_errors;
use crate::limits;
use crate::messages::{file::past_limit, names::in_instance, rust as messages};
use crate::tree::{File, RustType};
use ll1gen_grammar::diagnostic::{Diagnostic, Span};
use ll1gen_grammar::{IdVec, Meaning, Origin, Reduction, RuleId, RustCode, Slot, TerminalId, Type};

/// Names that stand for one type wherever they are used in good faith.
const STANDARD_TYPES: &str =
    "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize String Box Option Vec";

/// Where a rule's type comes from. It mentions only earlier rules.
pub(super) enum Value<'a> {
    None,
    Text,
    /// By the user, with the argument for each parameter.
    Declared {
        ty: Option<&'a RustType>,
        arguments: Vec<(&'a str, Slot)>,
    },
    Same(Slot),
    Option(Slot),
    List(Slot),
    /// The selected operands of each alternative.
    Group {
        choices: Vec<(Vec<Slot>, Span)>,
        used_at: Option<Span>,
    },
}

impl Value<'_> {
    fn sources(&self) -> Vec<Slot> {
        match self {
            Self::None | Self::Text | Self::Declared { ty: None, .. } => Vec::new(),
            Self::Declared { ty: Some(ty), arguments } => {
                mentions(ty, arguments).map(|(_, slot)| slot).collect()
            }
            Self::Same(slot) | Self::Option(slot) | Self::List(slot) => vec![*slot],
            Self::Group { choices, .. } => choices.iter().flat_map(|it| it.0.clone()).collect(),
        }
    }

    fn declared(&self) -> Option<&RustType> {
        let is_unit = |text: &str| String::from_iter(text.split_whitespace()) == "()";
        match self {
            Self::Declared { ty, .. } => ty.filter(|ty| !is_unit(&ty.code.text)),
            _ => None,
        }
    }
}

/// Each parameter in a type, with its argument.
fn mentions(ty: &RustType, arguments: &[(&str, Slot)]) -> impl Iterator<Item = (Span, Slot)> {
    ty.names.iter().filter_map(|name| {
        let &(_, slot) = arguments.iter().find(|(param, _)| *param == name.text)?;
        Some((name.span, slot))
    })
}

pub(super) fn assign(
    out: &mut Expanded,
    values: &IdVec<RuleId, Value>,
    file: &File,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let needed = needed(out, values);
    let distinct = distinct_types(&file.items);
    let mut sizes = IdVec::<RuleId, usize>::filled(1, values.len());
    for (rule, value) in values.enumerate().filter(|&(rule, _)| needed[rule]) {
        let size_of = |slots: &[Slot]| {
            let sizes = slots.iter().map(|slot| match slot {
                Slot::Terminal(_) => 1,
                Slot::Rule(rule) => sizes[*rule],
            });
            sizes.sum::<usize>() + 1
        };
        let size = match value {
            Value::Group { choices, .. } => {
                choices.iter().map(|(slots, _)| size_of(slots)).max().unwrap_or(1)
            }
            _ => {
                size_of(&value.sources()) + value.declared().map_or(0, |ty| ty.code.text.len() / 64)
            }
        };
        if size > limits::TYPE_PARTS {
            let span = out.rules[rule].span;
            return diagnostics.push(past_limit(span, limits::TYPE_PARTS, "parts in a type"));
        }
        sizes[rule] = size;
        out.rules[rule].ty = type_of(value, out, file.input.token_type(), &distinct, diagnostics);
    }
    for reduction in out.reductions.iter_mut() {
        if let (Meaning::Select(selected), Type::Unit) =
            (&mut reduction.meaning, &out.rules[reduction.rule].ty)
        {
            selected.clear();
        }
    }
    // A broken alternative may have lost its action.
    if !has_errors(diagnostics) {
        let written =
            out.reductions.iter().filter(|it| out.rules[it.rule].origin == Origin::Written);
        diagnostics.extend(written.filter_map(|it| misfit(it, out, file, &distinct)));
    }
}

/// A warning if the alternative has no action, and its value surely is not of its rule's type.
fn misfit(
    reduction: &Reduction,
    out: &Expanded,
    file: &File,
    distinct: &HashSet<&str>,
) -> Option<Diagnostic> {
    let Meaning::Select(selected) = &reduction.meaning else { return None };
    let slots = Vec::from_iter(selected.iter().map(|&index| reduction.operands[index].slot));
    let rule = &out.rules[reduction.rule];
    let found = joint_type(&slots, out, file.input.token_type());
    // Any name may be an alias of `()`.
    let is_sure = match found {
        Type::Unit => head(&rule.ty, distinct).is_some_and(|it| it != "("),
        _ => differ(&found, &rule.ty, distinct),
    };
    is_sure.then(|| messages::needs_action(reduction.span, &spelled(&found), &spelled(&rule.ty)))
}

/// Of an alternative that selects these slots.
fn joint_type(slots: &[Slot], out: &Expanded, token: &Type) -> Type {
    match slots {
        [] => Type::Unit,
        [Slot::Terminal(_)] => token.clone(),
        [Slot::Rule(rule)] => out.rules[*rule].ty.clone(),
        _ => Type::Tuple(slots.iter().map(|&it| joint_type(&[it], out, token)).collect()),
    }
}

/// The rules whose value an action or a typed rule takes, and the typed rules themselves.
fn needed(out: &Expanded, values: &IdVec<RuleId, Value>) -> IdVec<RuleId, bool> {
    let typed = values.enumerate().filter(|(_, value)| value.declared().is_some());
    let mut pending: Vec<_> = typed.map(|(rule, _)| Slot::Rule(rule)).collect();
    for reduction in out.reductions.iter() {
        let operands = &reduction.operands;
        match &reduction.meaning {
            Meaning::Action(_) => {
                pending.extend(operands.iter().filter(|it| it.binding.is_some()).map(|it| it.slot))
            }
            Meaning::Select(selected) if values[reduction.rule].declared().is_some() => {
                pending.extend(selected.iter().map(|&index| operands[index].slot));
            }
            _ => {}
        }
    }
    let mut needed = IdVec::filled(false, values.len());
    while let Some(slot) = pending.pop() {
        if let Slot::Rule(rule) = slot
            && !std::mem::replace(&mut needed[rule], true)
        {
            pending.extend(values[rule].sources());
        }
    }
    needed
}

fn type_of(
    value: &Value,
    out: &Expanded,
    token: &Type,
    distinct: &HashSet<&str>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Type {
    let of = |slot: &Slot| joint_type(&[*slot], out, token);
    match value {
        Value::None => Type::Unit,
        Value::Text => token.clone(),
        Value::Same(slot) => of(slot),
        Value::Option(slot) => Type::Option(Box::new(of(slot))),
        Value::List(slot) => Type::List(Box::new(of(slot))),
        Value::Declared { arguments, .. } => {
            let Some(ty) = value.declared() else {
                return Type::Unit;
            };
            let start = ty.code.span.start();
            let arguments = mentions(ty, arguments)
                .map(|(span, slot)| (span.start() - start..span.end() - start, of(&slot)));
            match arguments.collect::<Vec<_>>() {
                mut whole if whole.len() == 1 && whole[0].0.len() == ty.code.text.len() => {
                    whole.remove(0).1
                }
                arguments => Type::Rust { code: ty.code.clone(), arguments },
            }
        }
        Value::Group { choices, used_at } => {
            let mut types =
                choices.iter().map(|(slots, span)| (joint_type(slots, out, token), *span));
            let Some((first, first_span)) = types.next() else {
                return Type::Unit;
            };
            // A name that did not resolve has no type to compare.
            let is_resolved = || !value.sources().contains(&Slot::Terminal(TerminalId::INVALID));
            if let Some((other, span)) =
                types.find(|(other, _)| differ(&first, other, distinct)).filter(|_| is_resolved())
            {
                let (other, first) = (spelled(&other), spelled(&first));
                let mistake = messages::group_types_differ((span, &other), (first_span, &first));
                diagnostics.push(in_instance(mistake, *used_at));
            }
            first
        }
    }
}

/// The names that cannot be an alias: standard types, and those that `%{ %}` defines.
fn distinct_types(items: &[RustCode]) -> HashSet<&str> {
    let mut names: HashSet<_> = STANDARD_TYPES.split(' ').collect();
    for code in items {
        let words: Vec<_> = words(&code.text).collect();
        let declarations = words.windows(2).filter(|pair| matches!(pair[0], "struct" | "enum"));
        names.extend(declarations.map(|pair| pair[1]));
    }
    names
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|next: char| !next.is_alphanumeric() && next != '_').filter(|word| !word.is_empty())
}

/// Whether two types differ whatever the user's names stand for. Other differences are rustc's to find.
fn differ(first: &Type, second: &Type, distinct: &HashSet<&str>) -> bool {
    match (first, second) {
        (Type::Option(first), Type::Option(second)) | (Type::List(first), Type::List(second)) => {
            differ(first, second, distinct)
        }
        (Type::Tuple(first), Type::Tuple(second)) => {
            first.len() != second.len()
                || first.iter().zip(second).any(|(first, second)| differ(first, second, distinct))
        }
        (Type::Unit, other) | (other, Type::Unit) => *other != Type::Unit,
        // Only a type that names a lifetime can be an alias of a token's text.
        (Type::Text | Type::Bytes, ty @ Type::Rust { .. })
        | (ty @ Type::Rust { .. }, Type::Text | Type::Bytes)
            if !spelled(ty).contains('\'') =>
        {
            true
        }
        _ => head(first, distinct)
            .zip(head(second, distinct))
            .is_some_and(|(first, second)| first != second),
    }
}

/// The outermost constructor of a type, if that is certain.
fn head<'t>(ty: &'t Type, distinct: &HashSet<&str>) -> Option<&'t str> {
    match ty {
        Type::Unit | Type::Tuple(_) => Some("("),
        Type::Text | Type::Bytes => Some("&"),
        Type::Option(_) => Some("Option"),
        Type::List(_) => Some("Vec"),
        Type::Rust { code, .. } if code.text.starts_with('&') => Some("&"),
        Type::Rust { code, .. } => {
            code.text.split('<').next().map(str::trim).filter(|name| distinct.contains(name))
        }
    }
}

pub fn spelled(ty: &Type) -> String {
    match ty {
        Type::Unit => "()".to_owned(),
        Type::Text => "&'input str".to_owned(),
        Type::Bytes => "&'input [u8]".to_owned(),
        Type::Option(inner) => format!("Option<{}>", spelled(inner)),
        Type::List(inner) => format!("Vec<{}>", spelled(inner)),
        Type::Tuple(parts) => {
            format!("({})", parts.iter().map(spelled).collect::<Vec<_>>().join(", "))
        }
        Type::Rust { code, arguments } => {
            let mut text = code.text.clone();
            for (range, argument) in arguments.iter().rev() {
                text.replace_range(range.clone(), &spelled(argument));
            }
            text
        }
    }
}
