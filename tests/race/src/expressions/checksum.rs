//! The actions that all contestants share. Real arithmetic would hide a wrong tree (`+` associates,
//! `&&` forgets), so each operator mixes its operands instead, in a few cycles.

#[derive(Clone, Copy)]
pub enum Op {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Not,
}

#[inline]
pub fn infix(left: u64, op: Op, right: u64) -> u64 {
    prefix(op, left.rotate_left(23) ^ right)
}

#[inline]
pub fn prefix(op: Op, operand: u64) -> u64 {
    operand.wrapping_add(op as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// A number or a name.
#[inline]
pub fn atom(text: &str) -> u64 {
    (text.len() as u64) << 8 | u64::from(text.as_bytes()[0])
}
