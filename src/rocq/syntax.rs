//! `Syntax.v`, with a type for each sort, and `Binding.v`, which makes each an instance of `Nom`.

use super::model::{Field, Model};
use super::names::comment;
use super::print::{applied, congruence};
use crate::term::{OpId, SortId, SortKind};

impl Model<'_> {
    /// For each binder around a field, the outermost first: `scope 0`, or `scopes` for a pattern.
    fn scopes(&self, op: OpId, field: &Field) -> Vec<String> {
        let scope = |&binder: &usize| match self.signature.op(op).args[binder] {
            sort if self.is_name(sort) => format!("scope {}", self.names_number(sort)),
            _ => "scopes".into(),
        };
        field.binders.iter().map(scope).collect()
    }

    fn field_type(&self, op: OpId, field: &Field) -> String {
        let wrap = |inner, scope| format!("({scope} {inner})");
        self.scopes(op, field).into_iter().rev().fold(self.sort_name(field.sort).to_owned(), wrap)
    }

    /// A form as the rule file writes it, with the name of a sort for each argument.
    pub(super) fn notation(&self, op: OpId) -> Option<String> {
        let mut store = self.theory.new_store();
        let sorts = &self.signature.op(op).args;
        let args: Vec<_> =
            sorts.iter().map(|&sort| store.meta(sort, &self.signature.sort(sort).name)).collect();
        let form = store.apply(op, &args);
        let text =
            self.theory.notation.production(op).map(|_| self.theory.notation.print(&store, form));
        text.filter(|text| !text.is_empty()).map(|text| comment(&text))
    }

    pub(super) fn syntax(&self) -> String {
        let mut out = String::new();
        for sort in self.theory.user_sorts() {
            let meaning = match self.signature.sort(sort).kind {
                SortKind::Data => continue,
                SortKind::Names => format!("(name {})", self.names_number(sort)),
                SortKind::Integers => "Z (only parsing)".into(),
                SortKind::Strings => "text (only parsing)".into(),
            };
            out += &format!("Notation {} := {meaning}.\n", self.sort_name(sort));
        }
        let constructor = |&op: &OpId| {
            let types: String =
                self.fields(op).iter().map(|field| self.field_type(op, field) + " -> ").collect();
            let sort = self.sort_name(self.signature.op(op).sort);
            let line = format!(
                "\n| {} : {types}{sort}  {}",
                self.op_names[&op],
                self.notation(op).unwrap_or_default()
            );
            line.trim_end().to_owned()
        };
        for group in self.sort_groups() {
            let define = |&sort: &SortId| {
                let constructors: String =
                    self.theory.constructors(sort).iter().map(constructor).collect();
                format!("{} : Set :={constructors}", self.sort_name(sort))
            };
            out += &format!(
                "\nInductive {}\n.\n",
                group.iter().map(define).collect::<Vec<_>>().join("\nwith ")
            );
        }
        out
    }

    pub(super) fn binding(&self) -> String {
        let groups: Vec<Group> =
            self.sort_groups().into_iter().map(|sorts| Group { model: self, sorts }).collect();
        let mut out: String = groups.iter().map(Group::nominal).collect();
        for (&variable, kind) in self.variable_ops.iter().zip(1..) {
            out.extend(groups.iter().map(|group| group.substitution(variable, kind)));
        }
        out
    }
}

/// Sorts that are defined together.
struct Group<'m> {
    model: &'m Model<'m>,
    sorts: Vec<SortId>,
}

/// A field, in the case of a function for its constructor.
struct Slot {
    /// Its place among the fields. The case calls it `a` and this number.
    index: usize,
    sort: SortId,
    type_name: String,
    scopes: Vec<String>,
    declares: bool,
    /// The name of its sort, if that is in the group. Any other sort already has its instances.
    own: Option<String>,
}

impl Slot {
    /// The function with this suffix, lifted through the scopes, or else the class's own method.
    fn function(&self, method: &str, suffix: &str) -> String {
        self.lifted(method, suffix, &self.scopes).unwrap_or_else(|| method.to_owned())
    }

    fn lifted(&self, method: &str, suffix: &str, scopes: &[String]) -> Option<String> {
        let innermost = format!("{}_{suffix}", self.own.as_ref()?);
        Some(
            scopes
                .iter()
                .rev()
                .fold(innermost, |inner, scope| format!("({method}_{scope} {inner})")),
        )
    }

    /// A law at this field: the recursive call, lifted through each scope by `lift`, which is given
    /// the scope, the scopes inside it, the scoped term and the law at its body.
    fn law(
        &self,
        suffix: &str,
        lift: impl Fn(&str, &[String], &str, String) -> String,
    ) -> Option<String> {
        let mut terms = vec![format!("a{}", self.index)];
        for scope in &self.scopes {
            terms.push(format!(
                "({} {})",
                if scope == "scopes" { "bodies" } else { "body" },
                terms.last()?
            ));
        }
        let innermost = format!("({}_{suffix} {})", self.own.as_ref()?, terms.last()?);
        let levels = self.scopes.iter().enumerate().rev();
        Some(levels.fold(innermost, |inner, (at, scope)| {
            lift(scope, &self.scopes[at + 1..], &terms[at], inner)
        }))
    }

    fn encoder(&self, scopes: &[String]) -> String {
        self.lifted("enc", "enc", scopes).unwrap_or_default()
    }
}

impl Group<'_> {
    fn slots(&self, op: OpId) -> Vec<Slot> {
        let model = self.model;
        let slot = |(index, field): (usize, &Field)| Slot {
            index,
            sort: field.sort,
            type_name: model.field_type(op, field),
            scopes: model.scopes(op, field),
            declares: model.signature.op(op).declares.contains(&field.arg),
            own: self.sorts.contains(&field.sort).then(|| model.sort_name(field.sort).to_owned()),
        };
        model.fields(op).iter().enumerate().map(slot).collect()
    }

    fn pattern(&self, op: OpId, letter: char) -> String {
        applied(
            &self.model.op_names[&op],
            self.slots(op).iter().map(|slot| format!("{letter}{}", slot.index)),
        )
    }

    /// A function for each sort, by cases on its term `t`. In `result`, `$` is the sort's name.
    fn by_cases(
        &self,
        suffix: &str,
        parameters: &str,
        result: &str,
        case: impl Fn(OpId, &[Slot]) -> String,
    ) -> String {
        let is_recursive =
            self.model.parts_of(self.sorts[0]).iter().any(|part| self.sorts.contains(part));
        let (keyword, decreasing) =
            if is_recursive { ("Fixpoint", " {struct t}") } else { ("Definition", "") };
        let define = |&sort: &SortId| {
            let name = self.model.sort_name(sort);
            let result = result.replace('$', name);
            let case = |&op: &OpId| {
                format!("  | {} => {}\n", self.pattern(op, 'a'), case(op, &self.slots(op)))
            };
            let cases: String = self.model.theory.constructors(sort).iter().map(case).collect();
            format!(
                "{name}_{suffix} {parameters}(t : {name}){decreasing} : {result} :=\n  match t return {result} with\n{cases}  end"
            )
        };
        format!(
            "\n{keyword} {}.\n",
            self.sorts.iter().map(define).collect::<Vec<_>>().join("\nwith ")
        )
    }

    /// The tree of a constructor starts from this. Its number is no kind of variable.
    fn operator(&self, op: OpId) -> String {
        let siblings = self.model.theory.constructors(self.model.signature.op(op).sort);
        let place = siblings.iter().take_while(|&&sibling| sibling != op).count();
        format!("(Op {})", self.model.variable_ops.len() + 1 + place)
    }

    /// An equation between the trees of a constructor, from one for each field.
    fn fieldwise(&self, op: OpId, slots: &[Slot], law: impl Fn(&Slot) -> String) -> String {
        if self.model.variable_kind(op).is_some() {
            return "eq_refl".into();
        }
        let start = format!("(eq_refl {})", self.operator(op));
        slots.iter().fold(start, |all, slot| {
            format!("(f_equal2 (Pr {}) {all} ({}))", slot.declares, law(slot))
        })
    }

    fn nominal(&self) -> String {
        let model = self.model;
        let kind =
            |(kind, sort): &(usize, SortId)| format!("({kind}, {}) :: ", model.names_number(*sort));
        let kinds = format!(
            "({}nil)",
            model.kinds[self.sorts[0].index()].iter().map(kind).collect::<String>()
        );
        let mut out = self.by_cases("enc", "", "tree", |op, slots| match model.variable_kind(op) {
            Some(kind) => format!("Nm {kind} {} (index a0)", model.names_number(slots[0].sort)),
            None => slots.iter().fold(self.operator(op), |tree, slot| {
                format!(
                    "(Pr {} {tree} ({} a{}))",
                    slot.declares,
                    slot.function("enc", "enc"),
                    slot.index
                )
            }),
        });
        out += &self.by_cases("ren", "(r : renaming) ", "$", |op, slots| {
            let renamed = slots
                .iter()
                .map(|slot| format!("({} r a{})", slot.function("ren", "ren"), slot.index));
            applied(&model.op_names[&op], renamed)
        });
        out += &self
            .by_cases("inj", "", "injective_at $_enc t", |op, slots| self.injectivity(op, slots));
        out += &self.by_cases("renames", "", "renames_at $_enc $_ren t", |op, slots| {
            let law = |slot: &Slot| {
                let law = slot.law("renames", |scope, inside, term, inner| {
                    let renamer = slot.lifted("ren", "ren", inside).unwrap_or_default();
                    format!("(renames_{scope} {} {renamer} {term} {inner})", slot.encoder(inside))
                });
                law.unwrap_or_else(|| format!("enc_ren a{}", slot.index)) + " r"
            };
            format!("fun r => {}", self.fieldwise(op, slots, law))
        });
        out += &self.by_cases(
            "kinds",
            "",
            &format!("names_are (among {kinds}) ($_enc t)"),
            |op, slots| {
                let law =
                    |slot: &Slot| {
                        let law = slot.law("kinds", |scope, inside, term, inner| match scope {
                    "scopes" => {
                        let tree = format!("({} (bodies {term}))", slot.encoder(inside));
                        format!("(names_under (among {kinds}) (bound_sorts {term}) {tree} {inner})")
                    }
                    _ => inner,
                });
                        law.unwrap_or_else(|| {
                            format!("(kinds_pass (among {kinds}) a{} eq_refl)", slot.index)
                        })
                    };
                match model.variable_kind(op) {
                    Some(_) => "eq_refl".into(),
                    None => slots
                        .iter()
                        .fold("I".into(), |all, slot| format!("(conj {all} {})", law(slot))),
                }
            },
        );
        for name in self.sorts.iter().map(|&sort| model.sort_name(sort)) {
            out += &format!(
                "#[export] Instance {name}_nom : Nom {name} :=\n  \
                 Build_Nom {name} {name}_enc {name}_ren {kinds} {name}_inj {name}_renames {name}_kinds.\n"
            );
        }
        out
    }

    fn injectivity(&self, op: OpId, slots: &[Slot]) -> String {
        let sort = self.model.signature.op(op).sort;
        let (name, left, right) =
            (self.model.sort_name(sort), self.pattern(op, 'a'), self.pattern(op, 'b'));
        let law = |slot: &Slot| {
            let lift = |scope: &str, inside: &[String], term: &str, inner| {
                format!("(injective_{scope} {} {term} {inner})", slot.encoder(inside))
            };
            let law = slot.law("inj", lift).unwrap_or_else(|| format!("enc_inj a{}", slot.index));
            format!("{law} b{} (f_equal (field {}) E)", slot.index, slots.len() - 1 - slot.index)
        };
        let others = if self.model.theory.constructors(sort).len() > 1 { " | _ => I" } else { "" };
        format!(
            "fun u => alike _ _ _\n      match u return if_alike ({name}_enc ({left})) ({name}_enc u) ({left} = u) with\n      \
             | {right} => fun E => {}{others} end",
            congruence(&self.model.op_names[&op], slots.iter().map(law))
        )
    }

    fn substitution(&self, variable: OpId, kind: usize) -> String {
        let (model, declared) = (self.model, self.model.signature.op(variable));
        let (names, values) = (model.sort_name(declared.args[0]), model.sort_name(declared.sort));
        let (numbers, sub) =
            (format!("{kind} {}", model.names_number(declared.args[0])), format!("sub{kind}"));
        let instance = |sort: &SortId, function: &str, law: &str| {
            let text = format!(
                "#[export] Instance $_{sub}_is : Sub {numbers} {values} $ :=\n  @Build_Sub {numbers} {values} $ _ _ ({function}) ({law}).\n"
            );
            text.replace('$', model.sort_name(*sort))
        };
        if !model.holds_variable(self.sorts[0], variable) {
            let law = format!("substitutes_none {numbers} {values} $ eq_refl");
            return self.sorts.iter().map(|sort| instance(sort, "fun _ _ t => t", &law)).collect();
        }
        let pushed = |op: OpId, slots: &[Slot], function: &dyn Fn(&Slot) -> String| {
            let field = |slot: &Slot| match model.holds_variable(slot.sort, variable) {
                true => format!("({} x v a{})", function(slot), slot.index),
                false => format!("a{}", slot.index),
            };
            applied(&model.op_names[&op], slots.iter().map(field))
        };
        let parameters = format!("(x : {names}) (v : {values}) ");
        let mut out = self.by_cases(&sub, &parameters, "$", |op, slots| match op == variable {
            true => {
                format!("if Nat.eqb (index x) (index a0) then v else {}", self.pattern(op, 'a'))
            }
            false => pushed(op, slots, &|slot| slot.function("sub", &sub)),
        });
        out += &self.by_cases(
            &format!("{sub}_ok"),
            "",
            &format!("substitutes_at {numbers} $_enc $_{sub} t"),
            |op, slots| {
                let law = |slot: &Slot| {
                    let law = slot.law(&format!("{sub}_ok"), |scope, inside, term, inner| {
                        let substituter = slot.lifted("sub", &sub, inside).unwrap_or_default();
                        format!(
                            "(substitutes_{scope} {numbers} {} {substituter} {term} {inner})",
                            slot.encoder(inside)
                        )
                    });
                    let law =
                        law.unwrap_or_else(|| match model.holds_variable(slot.sort, variable) {
                            true => format!(
                                "@enc_sub {numbers} {values} {} _ _ _ a{}",
                                slot.type_name, slot.index
                            ),
                            false => format!(
                                "substitutes_none {numbers} {values} {} eq_refl a{}",
                                slot.type_name, slot.index
                            ),
                        });
                    law + " x v"
                };
                match op == variable {
                    true => format!(
                        "fun x v => substitutes_variable {numbers} x a0 v ({}) eq_refl",
                        self.pattern(op, 'a')
                    ),
                    false => format!("fun x v => {}", self.fieldwise(op, slots, law)),
                }
            },
        );
        out.extend(
            self.sorts
                .iter()
                .map(|sort| instance(sort, &format!("$_{sub}"), &format!("$_{sub}_ok"))),
        );
        let mut equations = Vec::new();
        for &op in self
            .sorts
            .iter()
            .flat_map(|&sort| model.theory.constructors(sort))
            .filter(|&&op| op != variable)
        {
            let (name, slots) = (format!("{}_{sub}", model.op_names[&op]), self.slots(op));
            let fields: String = slots
                .iter()
                .map(|slot| format!("(a{} : {}) ", slot.index, slot.type_name))
                .collect();
            let (left, right) = (self.pattern(op, 'a'), pushed(op, &slots, &|_| "sub".into()));
            out += &format!(
                "Definition {name} {parameters}{fields}: sub x v ({left}) = {right} := eq_refl.\n"
            );
            equations.push(name);
        }
        if !equations.is_empty() {
            out += &format!("#[export] Hint Rewrite {} : sub.\n", equations.join(" "));
        }
        out
    }
}
