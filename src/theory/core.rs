//! Writes the core theory: what the kernel is told of a calculus.

use super::Theory;
use super::rule::{Atom, Builtin, Condition, Pattern, Primitive, Rule};
use crate::kernel::quote;
use crate::term::{OpId, Replace, SortId, SortKind};

fn primitive_name(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Add => "add",
        Primitive::Subtract => "sub",
        Primitive::Multiply => "mul",
        Primitive::Divide => "div",
        Primitive::Modulo => "mod",
        Primitive::Concatenate => "concat",
        Primitive::Length => "length",
        Primitive::Decimal => "decimal",
        Primitive::Character => "char",
        Primitive::Code => "code",
    }
}

fn numbers(indices: &[usize]) -> String {
    indices.iter().map(|index| format!(" {index}")).collect()
}

impl Theory {
    fn sort_word(&self, sort: SortId) -> String {
        quote(&self.signature.sort(sort).name).into_owned()
    }

    fn op_word(&self, op: OpId) -> String {
        quote(&self.signature.op(op).name).into_owned()
    }

    /// The core theory, as `gavel rules --core` prints it.
    pub fn core(&self) -> String {
        let mut lines = vec!["gavel-core 1".to_owned(), String::new()];
        for sort in self.user_sorts() {
            let keyword = match self.signature.sort(sort).kind {
                SortKind::Data => "sort",
                SortKind::Names => "names",
                SortKind::Integers => "integers",
                SortKind::Strings => "strings",
            };
            lines.push(format!("{keyword} {}", self.sort_word(sort)));
        }
        let args = |op: OpId| {
            self.signature
                .op(op)
                .args
                .iter()
                .map(|&sort| format!(" {}", self.sort_word(sort)))
                .collect::<String>()
        };
        lines.push(String::new());
        for op in self.user_sorts().flat_map(|sort| self.constructors(sort)) {
            let declared = self.signature.op(*op);
            let mut line = format!(
                "constructor {} {} :{}",
                self.op_word(*op),
                self.sort_word(declared.sort),
                args(*op)
            );
            for binder in &declared.binders {
                line += &format!(" ; binds {} in{}", binder.arg, numbers(&binder.scope));
            }
            if !declared.declares.is_empty() {
                line += &format!(" ; declares{}", numbers(&declared.declares));
            }
            lines.push(line);
        }
        lines.push(String::new());
        for judgment in self.judgments.values().filter(|judgment| !judgment.is_aid) {
            lines.push(format!("judgment {} :{}", self.op_word(judgment.op), args(judgment.op)));
        }
        for rule in self.rules.iter().filter(|rule| !self.judgment(rule.conclusion.op).is_aid) {
            lines.extend([String::new(), format!("rule {}", quote(&rule.name))]);
            let variables = rule.variables.iter();
            lines.extend(variables.map(|variable| {
                format!("  var {} {}", quote(&variable.name), self.sort_word(variable.sort))
            }));
            lines.extend(
                rule.premises
                    .iter()
                    .map(|premise| format!("  {}", self.core_condition(rule, &premise.condition))),
            );
            lines.push(format!("  conclusion {}", self.core_atom(rule, &rule.conclusion)));
        }
        lines.join("\n") + "\n\nend\n"
    }

    fn core_condition(&self, rule: &Rule, condition: &Condition) -> String {
        let (builtin, operands) = match condition {
            Condition::Holds(atom) => return format!("premise {}", self.core_atom(rule, atom)),
            Condition::Builtin(builtin, operands) => (builtin, operands),
            Condition::Not(_) => unreachable!("the loader refuses `not` in a rule"),
        };
        let keyword = match builtin {
            Builtin::Equal => "equal".to_owned(),
            Builtin::Differ => "differ".to_owned(),
            Builtin::Fresh => "fresh".to_owned(),
            Builtin::Occurs => "occurs".to_owned(),
            Builtin::Substitute(Replace::Variables(op)) => format!("subst {}", self.op_word(*op)),
            Builtin::Substitute(Replace::Names) => "rename".to_owned(),
            Builtin::Less => "less".to_owned(),
            Builtin::AtMost => "at-most".to_owned(),
            Builtin::Compute(primitive) => format!("compute {}", primitive_name(*primitive)),
        };
        keyword + &self.core_patterns(rule, operands)
    }

    fn core_atom(&self, rule: &Rule, atom: &Atom) -> String {
        format!("({}{})", self.op_word(atom.op), self.core_patterns(rule, &atom.args))
    }

    fn core_patterns(&self, rule: &Rule, patterns: &[Pattern]) -> String {
        let one = |pattern: &Pattern| match pattern {
            Pattern::Variable(index) => {
                format!(" {}", quote(&rule.variables[*index as usize].name))
            }
            Pattern::Apply(op, args) => {
                format!(" ({}{})", self.op_word(*op), self.core_patterns(rule, args))
            }
            Pattern::Integer(sort, value) => format!(" (#int {} {value})", self.sort_word(*sort)),
            Pattern::String(sort, value) => {
                format!(" (#string {} {})", self.sort_word(*sort), quote(value))
            }
            Pattern::Any => " _".to_owned(),
        };
        patterns.iter().map(one).collect()
    }
}
