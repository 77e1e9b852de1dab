//! Finds the names that are used and never assigned, in a program with slips too.

use crate::Fault;
use crate::ast::{Block, Expr, Statement, Step};

pub fn undefined(program: &Block) -> Vec<Fault> {
    let (mut assigned, mut exprs) = (Vec::new(), Vec::<&Expr>::new());
    let mut pending = Vec::from_iter(program);
    while let Some(statement) = pending.pop() {
        let guarded = match statement {
            Statement::Assign(name, value) => {
                assigned.push(name);
                exprs.push(value);
                continue;
            }
            Statement::Print(value) => {
                exprs.push(value);
                continue;
            }
            Statement::While(condition, body) => {
                exprs.push(condition);
                pending.extend(body);
                continue;
            }
            Statement::If(branches, otherwise) => {
                pending.extend(otherwise);
                branches
            }
            Statement::Match(subject, cases) => {
                exprs.push(subject);
                cases
            }
            Statement::Broken => continue,
        };
        exprs.extend(guarded.iter().map(|it| &it.0));
        pending.extend(guarded.iter().flat_map(|it| &it.1));
    }
    let faults = exprs.into_iter().flat_map(|it| &it.0).filter_map(|(step, span)| match step {
        Step::Variable(name) if !assigned.contains(&name) => {
            Some(Fault { message: format!("`{name}` is not defined"), offset: span.start })
        }
        _ => None,
    });
    let mut faults = Vec::from_iter(faults);
    faults.sort_by_key(|fault| fault.offset);
    faults
}
