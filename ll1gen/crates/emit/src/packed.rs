//! A large table as the arrays that the runtime's `packed` reads.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::ParserEmitter;
use super::lexer_table::number;
use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{Condition, Id, IdVec, ProductionId, Question, RuleId};
use ll1gen_plan::comb::{Cells, Comb};
use ll1gen_plan::machine::{Chore, Listed};
use ll1gen_plan::runs::shortened;

const WIDTH: usize = 100;
/// A shorter one is not worth the time that the compiler takes to work it out.
const LONG_ARRAY: usize = 2000;

/// What stands for each rule and chore in place of a name.
pub(super) struct Numbers {
    pub rules: IdVec<RuleId, usize>,
    /// Those that do the same share a number, and one that does nothing has none.
    pub chores: Map<Chore, usize>,
}

#[derive(Default)]
struct Arrays {
    rows: Vec<[usize; 5]>,
    comb: Comb,
    choices: Vec<[usize; 2]>,
    steps: Vec<usize>,
    /// Where each run of steps, and each list of choices, starts.
    known_steps: HashMap<Vec<usize>, usize>,
    known_choices: HashMap<Vec<[usize; 2]>, usize>,
    questions: Vec<Question>,
}

impl ParserEmitter<'_> {
    /// Outcomes come first, as they are keys.
    fn rules_in_order(&self) -> Vec<RuleId> {
        let mut rules = Vec::from_iter(self.live_rules());
        rules.order_by_key(|&it| !self.is_outcome(it));
        rules
    }

    pub fn numbered(&self) -> Numbers {
        let mut rules = IdVec::filled(0, self.grammar.rules.len());
        self.rules_in_order().into_iter().enumerate().for_each(|(at, rule)| rules[rule] = at);
        let (mut chores, mut effects) = (Map::new(), HashMap::new());
        for (chore, code) in self.effects() {
            let shape = self.chore_shape(&chore).filter(|_| self.features.trees);
            let effect = quote!(#shape #code).to_string();
            if !effect.is_empty() {
                let fresh = effects.len();
                chores.insert(chore, *effects.entry(effect).or_insert(fresh));
            }
        }
        Numbers { rules, chores }
    }

    pub fn packed_table(&self, numbers: &Numbers) -> (TokenStream, TokenStream) {
        let mut arrays = Arrays::default();
        self.rules_in_order().into_iter().for_each(|it| self.pack(it, numbers, &mut arrays));
        let Arrays { rows, comb, choices, steps, questions, .. } = arrays;
        let mut has_runs = false;
        let mut array = |ty: TokenStream, numbers: Vec<usize>| {
            let (runs, len) = (shortened(&numbers), number(numbers.len()));
            let is_worth_it = numbers.len() > LONG_ARRAY && runs.len() * 4 < numbers.len();
            has_runs |= is_worth_it;
            let list = if is_worth_it { self.list(runs) } else { self.list(numbers) };
            if is_worth_it { quote!(lengthened!(#ty, #len, #list)) } else { list }
        };
        let keys =
            array(quote!(u32), comb.cells.iter().map(|it| it.map_or(0, |it| it.0 + 1)).collect());
        let cells =
            array(quote!(u16), comb.cells.iter().map(|it| it.map_or(0, |it| it.1)).collect());
        let (rows, choices, len) =
            (self.list(rows), array(quote!(u32), choices.concat()), number(steps.len()));
        let steps = array(quote!(u32), steps);
        let lengthened = has_runs.then(|| self.lengthened());
        let lint = has_runs.then(|| quote!(#[allow(long_running_const_eval)]));
        let kinds = self.grammar.terminals.ids().map(|it| self.token(it));
        let questions = questions.into_iter().map(|it| self.question(it));
        let questions =
            self.features.context.then(|| quote!(questions: &[#(Question::#questions),*],));
        let items = quote! {
            /// A row of the table.
            #[derive(Clone, Copy, PartialEq, Eq)]
            pub struct Rule(pub u32);

            /// What to do between two symbols.
            #[derive(Clone, Copy, PartialEq, Eq)]
            pub struct Reduction(pub u32);

            impl Rule {
                pub fn index(self) -> usize { self.0 as usize }
            }

            #lengthened

            #lint
            pub static PACKED: super::packed::Packed = super::packed::Packed {
                rows: &#rows,
                keys: &#keys,
                cells: &#cells,
                choices: &#choices,
                steps: &STEPS,
                #questions
            };
            #lint
            static STEPS: [Step; #len] = super::packed::unpacked(#steps, &[#(#kinds),*]);
        };
        let method = |is_needed: bool, code| is_needed.then_some(code);
        let outcomes = method(
            self.features.outcomes,
            quote! {
                pub fn has_outcomes(&self) -> bool { true }

                pub fn by_outcome(&self, rule: Rule, outcome: &mut Option<Rule>) -> Option<&'static [Step]> {
                    PACKED.by_outcome(rule, outcome)
                }
            },
        );
        let context = method(
            self.features.context,
            quote! {
                pub fn has_context(&self) -> bool { true }

                pub fn question(&self, rule: Rule) -> Option<(Question, &'static [Step])> { PACKED.question(rule) }
            },
        );
        let trees = method(
            self.features.repairs(),
            quote! {
                pub fn shortest(&self, rule: Rule) -> &'static [Step] { PACKED.shortest(rule) }
            },
        );
        let methods = quote! {
            pub fn predict(&self, rule: Rule, lookahead: T) -> Option<&'static [Step]> {
                PACKED.predict(rule, lookahead)
            }

            #outcomes #context #trees
        };
        (items, methods)
    }

    /// Undoes [`shortened`] at compile time.
    fn lengthened(&self) -> TokenStream {
        let text = "\
/// A negative number stands for several, each a step further than the one a period before it.
macro_rules! lengthened {
  ($ty:ty, $len:literal, $runs:expr) => {{
    let (mut all, runs, mut at, mut next): ([$ty; $len], &[i32], usize, usize) = ([0; $len], &$runs, 0, 0);
    while at < $len {
      let (run, size) = (runs[next], runs[next].unsigned_abs() as usize);
      let (end, period) = (at + size / 4, size % 4 + 1);
      if run >= 0 { all[at] = run as $ty; at += 1; }
      while run < 0 && at < end { all[at] = all[at - period] * 2 - all[at - 2 * period]; at += 1; }
      next += 1;
    }
    all
  }};
}";
        self.printer.items(vec![(text.to_owned(), None)])
    }

    fn pack(&self, rule: RuleId, numbers: &Numbers, arrays: &mut Arrays) {
        let (grammar, ids) = (self.grammar, &self.grammar.rules[rule].productions);
        let choices = Vec::from_iter(ids.iter().map(|&it| self.pack_steps(it, numbers, arrays)));
        let first = shared(choices, &mut arrays.choices, &mut arrays.known_choices);
        let (by, otherwise, cells) = match grammar.productions[ids[0]].question() {
            _ if self.is_outcome(rule) => (2, 0, Cells::new()),
            _ if grammar.is_branch(rule) => (1, ids.len(), self.outcome_cells(ids, numbers)),
            Some(question) => {
                let known = arrays.questions.iter().position(|&it| it == question);
                arrays.questions.extend(known.is_none().then_some(question));
                (3 + known.unwrap_or(arrays.questions.len() - 1), 2, Cells::new())
            }
            None => {
                let (otherwise, cells) = self.token_cells(ids);
                (0, otherwise, cells)
            }
        };
        let shortest = ids.iter().position(|&it| Some(it) == self.parser.completions[rule]);
        let base = arrays.comb.add(cells);
        arrays.rows.push([by, base, otherwise, first, shortest.map_or(0, |it| it + 1)]);
    }

    fn pack_steps(&self, id: ProductionId, numbers: &Numbers, arrays: &mut Arrays) -> [usize; 2] {
        let steps = Vec::from_iter(self.machine.listing[id].iter().filter_map(|it| match it {
            Listed::Take(token) => Some(token.index() << 2),
            Listed::Expand(rule) => Some(numbers.rules[*rule] << 2 | 1),
            Listed::Do(chore) => Some(numbers.chores.get(chore)? << 2 | 2),
        }));
        let len = steps.len();
        let start = shared(steps, &mut arrays.steps, &mut arrays.known_steps);
        [start, start + len]
    }

    /// The last arm takes what is left.
    fn outcome_cells(&self, ids: &[ProductionId], numbers: &Numbers) -> Cells {
        let mut cells = Cells::new();
        for (choice, &id) in (1..ids.len()).zip(ids) {
            if let Condition::Outcomes(outcomes) = &self.grammar.productions[id].condition {
                cells.extend(outcomes.iter().map(|&it| (numbers.rules[it], choice)));
            }
        }
        cells.order();
        cells
    }

    /// The row's default, and the tokens that choose otherwise.
    fn token_cells(&self, ids: &[ProductionId]) -> (usize, Cells) {
        let (mut otherwise, mut cells) = (0, Cells::new());
        for (choice, &id) in (1..).zip(ids) {
            let (tokens, choice) = match &self.grammar.productions[id].condition {
                Condition::Otherwise { errors } => {
                    otherwise = choice;
                    (errors, 0)
                }
                _ => (&self.parser.analysis.table.predict[id], choice),
            };
            cells.extend(tokens.iter().map(|it| (it.index(), choice)));
        }
        cells.order_by_key(|it| it.0);
        cells.dedup_by_key(|it| it.0);
        (otherwise, cells)
    }

    /// An array as text, which spares `syn` a hundred thousand numbers.
    fn list<T: std::fmt::Debug>(&self, items: impl IntoIterator<Item = T>) -> TokenStream {
        let (mut text, mut line) = ("[\n".to_owned(), 0);
        for item in items {
            let before = text.len();
            text.extend(format!("{item:?},").split(' '));
            line += text.len() - before;
            if line > WIDTH {
                text.push('\n');
                line = 0;
            }
        }
        self.printer.code(vec![(text + "]", None)])
    }
}

/// Where `run` starts in `all`, to which it is added unless it is `known`.
fn shared<T: Clone + Eq + std::hash::Hash>(
    run: Vec<T>,
    all: &mut Vec<T>,
    known: &mut HashMap<Vec<T>, usize>,
) -> usize {
    *known.entry(run).or_insert_with_key(|run| {
        all.extend_from_slice(run);
        all.len() - run.len()
    })
}
