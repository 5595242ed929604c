//! Writes the core theory: what the kernel is told of a calculus.

use super::{Property, Statement, Theory};
use crate::kernel::{self, quote};
use crate::logic::Variable;
use crate::logic::{Atom, Builtin, Condition, Judgment, JudgmentKind, Pattern, Primitive};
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

/// Where a conjunction stands in a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Premises,
    /// The alternative with this index.
    Alternative(usize),
    /// A `not` line of the premises, or of the alternative with this index.
    Unless(Option<usize>),
}

/// One conjunction of a property's core form.
pub(crate) struct Part<'p> {
    pub role: Role,
    conditions: Vec<&'p Condition>,
    /// The property's variables that it uses, in the order that the core theory declares them.
    pub variables: Vec<usize>,
}

impl<'p> Part<'p> {
    /// The parts of a property, in the order of the core theory.
    pub fn all(property: &'p Property) -> Vec<Self> {
        let mut parts = Part::split(&property.hypotheses, None);
        for (index, alternative) in property.alternatives.iter().enumerate() {
            parts.extend(Part::split(alternative, Some(index)));
        }
        parts
    }

    fn split(statements: &'p [Statement], alternative: Option<usize>) -> Vec<Self> {
        let (mut positive, mut negated) = (Vec::new(), Vec::new());
        for condition in statements.iter().flat_map(|statement| &statement.conditions) {
            match condition {
                Condition::Not(inner) => {
                    negated.push(Part::new(Role::Unless(alternative), inner.iter().collect()));
                }
                _ => positive.push(condition),
            }
        }
        let role = alternative.map_or(Role::Premises, Role::Alternative);
        std::iter::once(Part::new(role, positive)).chain(negated).collect()
    }

    fn new(role: Role, conditions: Vec<&'p Condition>) -> Self {
        let mut variables: Vec<usize> = conditions.iter().flat_map(|it| it.variables()).collect();
        variables.sort_unstable();
        variables.dedup();
        Part { role, conditions, variables }
    }
}

/// The outputs of each way to run a judgment. A context or a join also splits its result.
fn modes(judgment: &Judgment) -> Vec<Vec<usize>> {
    let declared = (0..judgment.outputs.len()).filter(|&arg| judgment.outputs[arg]).collect();
    let splits = matches!(judgment.kind, JudgmentKind::Plug | JudgmentKind::Append);
    std::iter::once(declared).chain(splits.then(|| vec![0, 1])).collect()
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
        let is_known = |name| self.kernel.as_ref().is_some_and(|it| !it.parts(name).is_empty());
        let stated = self.properties.iter().filter(|property| is_known(&property.name));
        let properties = stated.filter_map(|property| self.core_property(property));
        self.core_rules() + &properties.collect::<String>() + "\nend\n"
    }

    /// Has the kernel read the core theory. A property that the kernel cannot state is left out,
    /// since it can still be tested.
    pub(super) fn parse_core(&self) -> Result<kernel::Theory, kernel::Error> {
        let rules = self.core_rules();
        let mut properties: Vec<String> =
            self.properties.iter().filter_map(|property| self.core_property(property)).collect();
        loop {
            let error = match kernel::Theory::parse(&format!("{rules}{}end", properties.concat())) {
                Ok(theory) => return Ok(theory),
                Err(error) => error,
            };
            let (line, mut end) = (error.line().unwrap_or_default(), rules.lines().count());
            let is_in_property = line > end;
            let culprit = properties.iter().position(|text| {
                end += text.lines().count();
                line <= end
            });
            properties.remove(culprit.filter(|_| is_in_property).ok_or(error)?);
        }
    }

    fn core_rules(&self) -> String {
        let mut lines = vec!["gavel-core 2".to_owned(), String::new()];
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
            let name = self.op_word(judgment.op);
            lines.push(format!("judgment {name} :{}", args(judgment.op)));
            let mode = |outputs: Vec<usize>| format!("mode {name} computes{}", numbers(&outputs));
            lines.extend(modes(judgment).into_iter().map(mode));
        }
        for rule in self.rules.iter().filter(|rule| !self.judgment(rule.conclusion.op).is_aid) {
            lines.extend([String::new(), format!("rule {}", quote(&rule.name))]);
            lines.extend(rule.variables.iter().map(|variable| self.core_variable(variable)));
            let conditions = rule.premises.iter().map(|premise| &premise.condition);
            lines.extend(conditions.map(|it| self.core_condition(&rule.variables, it)));
            let conclusion = self.core_atom(&rule.variables, &rule.conclusion);
            lines.push(format!("  conclusion {conclusion}"));
        }
        lines.join("\n") + "\n"
    }

    /// None if a `not` holds another, which the format cannot say.
    fn core_property(&self, property: &Property) -> Option<String> {
        let parts = Part::all(property);
        // Parts share variables by name, so one that is local to a `not` must not borrow another's.
        let mut variables = property.variables.clone();
        let positive = parts.iter().filter(|part| !matches!(part.role, Role::Unless(_)));
        let shared: Vec<usize> = positive.flat_map(|part| part.variables.clone()).collect();
        for (index, variable) in variables.iter_mut().enumerate() {
            let is_taken = shared.iter().any(|&it| property.variables[it].name == variable.name);
            if is_taken && !shared.contains(&index) {
                variable.name += "/not";
            }
        }
        let mut lines = vec![String::new()];
        for part in &parts {
            if part.conditions.iter().any(|it| matches!(it, Condition::Not(_))) {
                return None;
            }
            lines.push(match part.role {
                Role::Premises => format!("property {}", quote(&property.name)),
                Role::Alternative(_) => "alternative".to_owned(),
                Role::Unless(_) => "unless".to_owned(),
            });
            lines.extend(part.variables.iter().map(|&it| self.core_variable(&variables[it])));
            lines.extend(part.conditions.iter().map(|it| self.core_condition(&variables, it)));
        }
        Some(lines.join("\n") + "\nend-property\n")
    }

    fn core_variable(&self, variable: &Variable) -> String {
        format!("  var {} {}", quote(&variable.name), self.sort_word(variable.sort))
    }

    fn core_condition(&self, variables: &[Variable], condition: &Condition) -> String {
        let (builtin, operands) = match condition {
            Condition::Holds(atom) => {
                return format!("  premise {}", self.core_atom(variables, atom));
            }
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
        format!("  {keyword}{}", self.core_patterns(variables, operands))
    }

    fn core_atom(&self, variables: &[Variable], atom: &Atom) -> String {
        format!("({}{})", self.op_word(atom.op), self.core_patterns(variables, &atom.args))
    }

    fn core_patterns(&self, variables: &[Variable], patterns: &[Pattern]) -> String {
        let one = |pattern: &Pattern| match pattern {
            Pattern::Variable(index) => {
                format!(" {}", quote(&variables[*index as usize].name))
            }
            Pattern::Apply(op, args) => {
                format!(" ({}{})", self.op_word(*op), self.core_patterns(variables, args))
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
