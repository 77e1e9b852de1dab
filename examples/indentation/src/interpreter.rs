//! Runs a program. It recurses once for each nested block, and the parser limits those.

use std::collections::HashMap;
use std::fmt;

use crate::Fault;
use crate::ast::{Block, Expr, Statement, Step};

pub fn run(program: &Block) -> Result<String, Fault> {
    let mut interpreter = Interpreter::default();
    interpreter.block(program)?;
    Ok(interpreter.printed)
}

#[derive(Clone, PartialEq)]
enum Value {
    Number(i64),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

#[derive(Default)]
struct Interpreter<'input> {
    variables: HashMap<&'input str, Value>,
    printed: String,
}

impl<'input> Interpreter<'input> {
    fn block(&mut self, block: &Block<'input>) -> Result<(), Fault> {
        for statement in block {
            self.statement(statement)?;
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement<'input>) -> Result<(), Fault> {
        match statement {
            Statement::Assign(name, value) => {
                self.variables.insert(name, self.evaluate(value)?);
            }
            Statement::Broken => {}
            Statement::Print(value) => self.printed += &format!("{}\n", self.evaluate(value)?),
            Statement::While(condition, body) => {
                while self.holds(condition)? {
                    self.block(body)?;
                }
            }
            Statement::If(branches, otherwise) => {
                for (condition, body) in branches {
                    if self.holds(condition)? {
                        return self.block(body);
                    }
                }
                self.block(otherwise)?;
            }
            Statement::Match(subject, cases) => {
                let subject = self.evaluate(subject)?;
                for (pattern, body) in cases {
                    if self.evaluate(pattern)? == subject {
                        return self.block(body);
                    }
                }
            }
        }
        Ok(())
    }

    fn holds(&self, condition: &Expr) -> Result<bool, Fault> {
        Ok(match self.evaluate(condition)? {
            Value::Number(number) => number != 0,
            Value::Text(text) => !text.is_empty(),
        })
    }

    fn evaluate(&self, expr: &Expr) -> Result<Value, Fault> {
        let mut stack = Vec::new();
        for (step, span) in &expr.0 {
            let offset = span.start;
            let value = self.step(step, &mut stack);
            stack.push(value.map_err(|message| Fault { message, offset })?);
        }
        Ok(pop(&mut stack))
    }

    fn step(&self, step: &Step, stack: &mut Vec<Value>) -> Result<Value, String> {
        match *step {
            Step::Number(number) => Ok(Value::Number(number)),
            Step::Text(text) => Ok(Value::Text(text.to_owned())),
            Step::Variable(name) => {
                let value = self.variables.get(name).cloned();
                value.ok_or_else(|| format!("`{name}` has no value"))
            }
            Step::Negate => apply(Value::Number(0), "-", pop(stack)),
            Step::Apply(operator) => {
                let right = pop(stack);
                apply(pop(stack), operator, right)
            }
            Step::Join(count) => {
                let parts = stack.drain(stack.len() - count..);
                Ok(Value::Text(parts.map(|part| part.to_string()).collect()))
            }
        }
    }
}

fn pop(stack: &mut Vec<Value>) -> Value {
    stack.pop().expect("a step comes after its operands")
}

fn apply(left: Value, operator: &str, right: Value) -> Result<Value, String> {
    let number = match (&left, operator, &right) {
        (_, "==", _) => Some((left == right).into()),
        (_, "!=", _) => Some((left != right).into()),
        (&Value::Number(left), _, &Value::Number(right)) => match operator {
            "<" => Some((left < right).into()),
            "<=" => Some((left <= right).into()),
            ">" => Some((left > right).into()),
            ">=" => Some((left >= right).into()),
            "+" => left.checked_add(right),
            "-" => left.checked_sub(right),
            "*" => left.checked_mul(right),
            "/" => left.checked_div(right),
            _ => left.checked_rem(right),
        },
        _ => return Err(format!("`{operator}` needs numbers")),
    };
    let value = number.map(Value::Number);
    value.ok_or_else(|| format!("cannot compute {left} {operator} {right}"))
}
