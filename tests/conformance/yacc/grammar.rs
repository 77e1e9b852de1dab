//! Random grammars that both tools read. A capital is a rule, and any other letter a token.

use fastrand::Rng;

pub struct Alternative {
    pub lhs: char,
    pub rhs: String,
    /// The line of levels that `%prec` names.
    prec: Option<usize>,
}

pub struct Grammar {
    pub tokens: Vec<char>,
    /// Loosest first: the directive, and its tokens.
    pub levels: Vec<(&'static str, String)>,
    /// By rule. The first rule is the start.
    pub alternatives: Vec<Alternative>,
}

impl Grammar {
    pub fn random(rng: &mut Rng, has_levels: bool) -> Self {
        let rules = Vec::from_iter(('A'..='L').take(rng.usize(1..=12)));
        let has_brackets = rng.bool();
        let mut tokens = Vec::from_iter(('a'..).take(rng.usize(2..=3 + rules.len())));
        let kinds = ["%left", "%left", "%right", "%right", "%nonassoc", "%precedence"];
        let mut levels = Vec::new();
        if has_levels {
            levels.extend((0..rng.usize(1..=5)).map(|_| (kinds[rng.usize(..6)], String::new())));
            for &token in &tokens {
                let line = rng.usize(..levels.len());
                levels[line].1.extend((rng.u8(..20) > 0).then_some(token));
            }
        }
        let mut bodies = vec![Vec::<String>::new(); rules.len()];
        for own in 0..rules.len() {
            for number in 0..rng.usize(1..=3) {
                // A first alternative uses only later rules, so each rule has a sentence.
                let usable = if number == 0 { &rules[own + 1..] } else { &rules[..] };
                // Conflicts between alternatives that start alike are the point.
                let shared = rng.choice(bodies.concat()).filter(|_| number > 0 && rng.bool());
                let mut rhs = shared.unwrap_or_default();
                rhs.truncate(rng.usize(1..=3));
                for _ in 0..[0, 1, 1, 1, 2, 2, 3, 3][rng.usize(..8)] {
                    let rule = rng.choice(usable).filter(|_| rng.u8(..5) < 2);
                    rhs.push(*rule.unwrap_or(&tokens[rng.usize(..tokens.len())]));
                }
                bodies[own].push(rhs);
            }
        }
        // Phrases that nest within the same brackets are what no rewrite can tell apart.
        for (body, rule) in bodies.iter_mut().zip(&rules).filter(|_| has_brackets) {
            body.extend(rng.bool().then(|| format!("y{rule}z")));
        }
        tokens.extend(['y', 'z']);
        for (own, &rule) in rules.iter().enumerate().skip(1) {
            if !bodies[..own].concat().concat().contains(rule) {
                let user = &mut bodies[rng.usize(..own)];
                let at = rng.usize(..user.len());
                let place = rng.usize(..=user[at].len());
                user[at].insert(place, rule);
            }
        }
        let mut alternatives = Vec::new();
        for (lhs, mut body) in rules.into_iter().zip(bodies) {
            body.sort();
            body.dedup();
            for rhs in body {
                let prec = rng.choice(0..levels.len()).filter(|_| rng.u8(..3) == 0);
                alternatives.push(Alternative { lhs, rhs, prec });
            }
        }
        Self { tokens, levels, alternatives }
    }

    pub fn yacc(&self) -> String {
        self.text("%%\n", ':')
    }

    pub fn ll1(&self) -> String {
        self.text("", '=')
    }

    fn text(&self, divider: &str, defines: char) -> String {
        let spelt = |symbols: &str| {
            let spell =
                |it: char| if it.is_uppercase() { format!(" {it}") } else { format!(" '{it}'") };
            String::from_iter(symbols.chars().map(spell))
        };
        let mut text = String::new();
        for (line, (kind, tokens)) in self.levels.iter().enumerate() {
            text += &format!("{kind} LEVEL{line}{}\n", spelt(tokens));
        }
        text += divider;
        for rule in self.alternatives.chunk_by(|a, b| a.lhs == b.lhs) {
            let alternatives = rule.iter().map(|Alternative { rhs, prec, .. }| {
                let prec = prec.map(|line| format!(" %prec LEVEL{line}")).unwrap_or_default();
                if rhs.is_empty() { format!(" %empty{prec}") } else { spelt(rhs) + &prec }
            });
            text += &format!(
                "{} {defines}{} ;\n",
                rule[0].lhs,
                Vec::from_iter(alternatives).join(" |")
            );
        }
        text
    }

    /// Sentences of the bare rules, and as many with a slip or three.
    pub fn texts(&self, rng: &mut Rng, count: usize) -> Vec<String> {
        let used = |it: &&char| self.alternatives.iter().any(|alt| alt.rhs.contains(**it));
        let tokens = Vec::from_iter(self.tokens.iter().filter(used));
        let mut texts = Vec::new();
        for _ in 0..count / 2 {
            let (mut text, mut pending) = (String::new(), vec!['A']);
            let mut freedom = rng.usize(1..30);
            while let Some(symbol) = pending.pop() {
                let ends = |it: &&Alternative| it.rhs.chars().all(|inner| inner > symbol);
                let own = self.alternatives.iter().filter(|it| it.lhs == symbol);
                match rng.choice(Vec::from_iter(own.filter(|it| freedom > 0 || ends(it)))) {
                    Some(chosen) => pending.extend(chosen.rhs.chars().rev()),
                    None => text.push(symbol),
                }
                freedom = freedom.saturating_sub(1);
            }
            text.truncate(200);
            texts.push(text.clone());
            for _ in 0..rng.usize(1..=3) {
                let at = rng.usize(..=text.len());
                let new = rng.choice(&tokens).filter(|_| rng.bool()).map(|it| it.to_string());
                text.replace_range(
                    at..text.len().min(at + rng.usize(..2)),
                    &new.unwrap_or_default(),
                );
            }
            texts.push(text);
        }
        texts.sort();
        texts.dedup();
        texts
    }
}
