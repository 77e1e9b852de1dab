//! Recursive-descent recognisers in Rust, with one function for each nonterminal.

mod backtracking;
mod frame;
mod predictive;

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::spelling::live_rules;
use ll1gen_emit::{self as emit, Module, Names, Printer, ident, lints, messages, snake_case};
use ll1gen_grammar::analysis::{Table, reachable};
use ll1gen_grammar::diagnostic::{Diagnostic, Source};
use ll1gen_grammar::{Condition, Grammar, IdVec, RuleId, TerminalId};
use ll1gen_lexer::Lexer;

/// The methods that a parser has beside those of its rules.
const HELPERS: &str = "new lookahead expect fail enter leave run \
    call unless save restore finish recall";

/// How a function chooses among its rule's alternatives.
#[derive(Clone, Copy)]
pub enum Choosing<'a> {
    /// By a table without conflicts.
    Lookahead(&'a Table),
    /// By trying each. The grammar must not be left-recursive.
    Backtracking,
}

/// One self-contained file.
pub fn recogniser(
    grammar: &Grammar,
    lexer: &Lexer,
    choosing: Choosing<'_>,
    source: &Source,
) -> Result<String, Vec<Diagnostic>> {
    if let Some(scan) = lexer.rules.iter().find_map(|rule| rule.scan.as_ref()) {
        return Err(vec![messages::scan_in_recogniser(scan.span)]);
    }
    let writer = Writer::new(grammar, source);
    let entries = writer.entry_functions()?;
    // A recogniser repairs nothing, and needs no row that only repair goes to.
    let taken = grammar.productions.iter().filter(|it| it.condition != Condition::Repair);
    let reached = reachable(&grammar.with_productions(taken.cloned()));
    let rules = grammar.rules.ids().filter(|&rule| reached[rule]);
    let parser = match choosing {
        Choosing::Lookahead(table) => predictive::parser(&writer, table, rules),
        Choosing::Backtracking => backtracking::parser(&writer, rules),
    };
    let names: Vec<_> = entries.iter().map(Ident::to_string).collect();
    let text = format!(
        "{} from {}. Edit the grammar, not this file.\n\n\
         {}\
         pub use self::{{descent::{{Error, {}}}, ll1::TokenKind}};\n\n\
         {}",
        emit::HEADER,
        emit::one_line(&source.name),
        lints::EXPORTS.attributes(),
        names.join(", "),
        lints::DESCENT.attributes(),
    );
    let mut module = Module { text, origins: Vec::new() };
    let items = frame::around(&writer, &entries, parser);
    (writer.printer.print(quote!(mod descent { #items }), &mut module))
        .map_err(|error| vec![messages::invalid_output(&error.to_string())])?;
    let lexer = emit::lexer_module(grammar, lexer, source)?;
    Ok(format!("{}\n// The lexer.\n{lexer}", module.text))
}

struct Writer<'a> {
    grammar: &'a Grammar,
    printer: Printer,
    tokens: IdVec<TerminalId, Ident>,
    methods: IdVec<RuleId, Ident>,
    outcomes: IdVec<RuleId, Ident>,
}

impl<'a> Writer<'a> {
    fn new(grammar: &'a Grammar, source: &Source) -> Self {
        let names = Names::new(grammar);
        let mut methods = names.rules.clone();
        let mut taken: HashSet<_> = HELPERS.split_whitespace().map(ident).collect();
        for rule in live_rules(grammar) {
            let name = &grammar.rules[rule].name;
            let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
            let stem =
                snake_case(&if is_plain { name.clone() } else { names.rules[rule].to_string() });
            let (mut method, mut number) = (ident(&stem), 1);
            while !taken.insert(method.clone()) {
                number += 1;
                method = ident(&format!("{stem}_{number}"));
            }
            methods[rule] = method;
        }
        Self {
            grammar,
            printer: Printer::new(grammar, source),
            tokens: names.tokens,
            methods,
            outcomes: names.rules,
        }
    }

    fn entry_functions(&self) -> Result<Vec<Ident>, Vec<Diagnostic>> {
        let mut places = HashMap::new();
        let functions = self.grammar.entries.iter().map(|&entry| {
            let rule = &self.grammar.rules[entry];
            let name = format!("parse_{}", snake_case(&rule.name));
            match places.insert(name.clone(), rule.span) {
                Some(first) => Err(vec![messages::function_clash(&name, rule.span, first)]),
                None => Ok(format_ident!("{name}")),
            }
        });
        functions.collect()
    }

    fn token(&self, terminal: TerminalId) -> TokenStream {
        let name = &self.tokens[terminal];
        quote!(T::#name)
    }

    /// The method of a rule.
    fn method(&self, rule: RuleId, body: TokenStream) -> TokenStream {
        let (gap, name) = (self.printer.gap(), &self.methods[rule]);
        quote! {
            #gap
            fn #name(&mut self) -> Result<(), Stop> { #body }
        }
    }
}
