//! Grammars of any size, to time the generator on.

use std::collections::BTreeSet;

const TOKENS: &str = "%skip /[ \\t\\r\\n]+/\n%token NAME /[a-z_][a-z0-9_]*/\n";

/// Rules with actions that all lead to one another. One in five is left-recursive, and another one
/// in five has a common prefix.
pub fn with_rules(count: usize) -> String {
    let mut text = format!("{TOKENS}pub ");
    for rule in 0..count {
        let [next, left, right] = [rule + 1, 2 * rule + 1, 2 * rule + 2].map(|other| other % count);
        let keyword = rule % 20;
        let rewritten = match rule % 5 {
            0 => format!("| a:r{rule} \".\" NAME {{ a + 1 }}"),
            1 => format!("| NAME \"=\" a:r{left} \"end\" {{ a }}"),
            _ => String::new(),
        };
        text += &format!(
            r#"r{rule}: usize
    = "k{keyword}" a:r{left} ":" b:r{right} ";" {{ a + b }}
    | "(" items:r{next} ** "," ")" {{ items.len() }}
    | name:NAME {{ name.len() }}
    {rewritten} ;
"#
        );
    }
    text
}

/// Statements that each start with a different random word.
pub fn with_keywords(count: usize) -> String {
    let mut random = fastrand::Rng::with_seed(5);
    let mut words = BTreeSet::new();
    while words.len() < count {
        words.insert((0..random.usize(3..12)).map(|_| random.lowercase()).collect::<String>());
    }
    let statements: Vec<_> = words.iter().map(|word| format!("\"{word}\" NAME \";\"")).collect();
    format!("{TOKENS}pub file = statement* ;\nstatement = {} ;\n", statements.join("\n    | "))
}

/// One rule for each level of operators, and below them an `if` that could end at any of them.
pub fn with_a_conflict_under(levels: usize) -> String {
    let mut text = format!("{TOKENS}pub ");
    for level in 0..levels {
        let tighter = level + 1;
        text += &format!("e{level} = e{level} \"op{level}\" e{tighter} | e{tighter} ;\n");
    }
    text + &format!("e{levels} = NAME | \"(\" e0 \")\" | \"if\" e0 \"then\" e0 ;\n")
}

/// One operator for each level.
pub fn with_levels(count: usize) -> String {
    let levels = String::from_iter((0..count).map(|it| format!("%left \"op{it}\"\n")));
    let operators =
        String::from_iter((0..count).map(|it| format!("| l:e \"op{it}\" r:e {{ l + r }}\n")));
    format!(
        "{TOKENS}{levels}pub e: usize = name:NAME {{ name.len() }} | \"(\" e \")\"\n{operators};\n"
    )
}
