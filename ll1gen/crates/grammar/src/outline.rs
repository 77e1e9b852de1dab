//! The branches of a tree drawn as text, one node a line.

/// Gives the start of each line, for nodes in pre-order.
///
/// ```
/// let mut outline = ll1gen_grammar::outline::Outline::default();
/// let nodes = [(0, true, "sum"), (1, false, "sum"), (2, true, "1"), (1, true, "2")];
/// let lines = nodes.map(|(depth, is_last, name)| format!("{}{name}", outline.line(depth, is_last)));
/// assert_eq!(lines, ["sum", "├─ sum", "│  └─ 1", "└─ 2"]);
/// ```
#[derive(Default)]
pub struct Outline {
    prefix: String,
    /// For each level of the last line: where it starts in `prefix`, and whether its node is a last child.
    levels: Vec<(usize, bool)>,
}

impl Outline {
    pub fn line(&mut self, depth: usize, is_last_child: bool) -> &str {
        self.levels.truncate(depth.saturating_sub(1));
        let parent = self.levels.last().copied();
        self.prefix.truncate(parent.map_or(0, |it| it.0));
        self.prefix.extend(parent.map(|(_, is_last)| if is_last { "   " } else { "│  " }));
        if depth > 0 {
            self.levels.push((self.prefix.len(), is_last_child));
            self.prefix += if is_last_child { "└─ " } else { "├─ " };
        }
        &self.prefix
    }
}
