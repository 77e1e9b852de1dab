//! oxc, which builds a typed tree in an arena. The arena is kept between documents.

use std::cell::RefCell;
use std::hint::black_box;
use std::ops::Range;

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast::ast::Program;
use oxc_ast_visit::Visit;
use oxc_parser::Parser;
use oxc_span::{GetSpan, SourceType};

use crate::spans;
use crate::workload::{Contestant, Role};

pub const CONTESTANT: Contestant = Contestant {
    name: "oxc",
    role: Role::HandWritten,
    run: |text| _ = parse(text, |program| _ = black_box(program)),
    answer: |text| {
        parse(text, |program| {
            let mut places = Places(Vec::new());
            places.visit_program(program);
            spans::answer(places.0)
        })
    },
};

thread_local! {
    static ARENA: RefCell<Allocator> = RefCell::default();
}

fn parse<T>(text: &str, then: impl FnOnce(&Program<'_>) -> T) -> Option<T> {
    ARENA.with_borrow_mut(|arena| {
        arena.reset();
        let parsed = Parser::new(arena, text, SourceType::cjs()).parse();
        parsed.diagnostics.is_empty().then(|| then(&parsed.program))
    })
}

struct Places(Vec<Range<usize>>);

impl<'a> Visit<'a> for Places {
    fn enter_node(&mut self, node: AstKind<'a>) {
        if matches!(node, AstKind::ArrowFunctionExpression(_) | AstKind::RegExpLiteral(_)) {
            self.0.push(node.span().start as usize..node.span().end as usize);
        }
    }
}
