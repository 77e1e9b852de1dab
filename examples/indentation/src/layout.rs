//! Turns indentation into `INDENT` and `DEDENT` tokens.

use crate::Fault;
use crate::script::{Token, TokenKind, tokenize};

/// The lexer's tokens, with one `NEWLINE` after each logical line, and an empty token wherever a
/// block opens or closes. The parser treats whatever is left out as skipped text.
pub fn tokens(input: &str) -> Result<Vec<Token>, Fault> {
    let mut layout = Layout::default();
    let mut brackets = 0_usize;
    // A byte-order mark is no indentation.
    let mut line_start = if input.starts_with('\u{feff}') { 3 } else { 0 };
    let mut in_line = false;
    for token in tokenize(input) {
        match token.kind {
            TokenKind::Skipped | TokenKind::Comment => continue,
            TokenKind::Newline if !in_line || brackets > 0 => {
                line_start = token.span.end;
                continue;
            }
            TokenKind::LParen => brackets += 1,
            TokenKind::RParen => brackets = brackets.saturating_sub(1),
            _ => {}
        }
        if !in_line {
            layout.start_line(&input[line_start..token.span.start], token.span.start)?;
        }
        in_line = token.kind != TokenKind::Newline;
        line_start = token.span.end;
        layout.tokens.push(token);
    }
    if in_line {
        layout.mark(TokenKind::Newline, input.len());
    }
    layout.start_line("", input.len())?;
    Ok(layout.tokens)
}

#[derive(Default)]
struct Layout<'input> {
    tokens: Vec<Token>,
    /// The indentation of each open block. Comparing texts, not widths, needs no size for a tab.
    blocks: Vec<&'input str>,
}

impl<'input> Layout<'input> {
    fn start_line(&mut self, indent: &'input str, offset: usize) -> Result<(), Fault> {
        if indent.len() > self.indent().len() && indent.starts_with(self.indent()) {
            self.blocks.push(indent);
            self.mark(TokenKind::Indent, offset);
        }
        while indent != self.indent() {
            if self.blocks.pop().is_none() {
                let message = "the indentation matches no open block".to_owned();
                return Err(Fault { message, offset });
            }
            self.mark(TokenKind::Dedent, offset);
        }
        Ok(())
    }

    fn indent(&self) -> &'input str {
        self.blocks.last().copied().unwrap_or("")
    }

    fn mark(&mut self, kind: TokenKind, offset: usize) {
        let span = offset..offset;
        self.tokens.push(Token { kind, span });
    }
}
