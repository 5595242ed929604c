//! Reads the simple expressions that Coq, Isabelle, HOL, Lem and OCaml write in much the same way.

use super::grammar::{Element, Production, arguments};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Implies,
    Or,
    And,
    Equal,
    Differ,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Cons,
    Append,
    Add,
    Subtract,
    Multiply,
}

impl Operator {
    fn named(word: &str) -> Option<Operator> {
        Some(match word {
            "->" | "-->" | "==>" | "=>" | "implies" | "⇒" | "→" => Operator::Implies,
            "\\/" | "||" | "|" | "or" | "\\<or>" | "∨" => Operator::Or,
            "/\\" | "&&" | "&" | "and" | "\\<and>" | "∧" => Operator::And,
            "=" | "==" => Operator::Equal,
            "<>" | "!=" | "/=" | "=/=" | "~=" | "\\<noteq>" | "≠" | "neq" | "noteq" => {
                Operator::Differ
            }
            "<" => Operator::Less,
            "<=" | "\\<le>" | "≤" => Operator::AtMost,
            ">" => Operator::Greater,
            ">=" | "\\<ge>" | "≥" => Operator::AtLeast,
            "::" | "#" => Operator::Cons,
            "++" | "@" => Operator::Append,
            "+" => Operator::Add,
            "-" => Operator::Subtract,
            "*" => Operator::Multiply,
            _ => return None,
        })
    }

    fn level(self) -> u8 {
        match self {
            Operator::Implies => 0,
            Operator::Or => 1,
            Operator::And => 2,
            Operator::Cons | Operator::Append => COMPARISON + 1,
            Operator::Add | Operator::Subtract => COMPARISON + 2,
            Operator::Multiply => COMPARISON + 3,
            _ => COMPARISON,
        }
    }

    /// Whether its operands are numbers.
    pub fn is_numeric(self) -> bool {
        self.level() >= COMPARISON
            && !matches!(
                self,
                Operator::Equal | Operator::Differ | Operator::Cons | Operator::Append
            )
    }
}

const COMPARISON: u8 = 3;
/// Longer texts are not the usual ones, and reading them would need a deep stack.
const MOST_TOKENS: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Expression {
    /// `[[…]]`: an argument, by its index.
    Argument(usize),
    Number(i64),
    /// A name, applied to any number of operands.
    Call(String, Vec<Expression>),
    Not(Box<Expression>),
    List(Vec<Expression>),
    Infix(Operator, Box<[Expression; 2]>),
}

impl Expression {
    /// Reads prover text. `argument` gives the index of what stands between `[[` and `]]`.
    pub fn parse(
        text: &str,
        argument: &mut dyn FnMut(&str) -> Option<usize>,
    ) -> Option<Expression> {
        Expression::of_tokens(&tokens(text, argument)?)
    }

    /// The homs of a production that are expressions.
    pub fn of_homs(production: &Production) -> Vec<Expression> {
        let homs = production.written.annotations.prover_homs();
        homs.filter_map(|hom| Expression::parse(&hom.text, &mut |it| argument(production, it)))
            .collect()
    }

    /// A production's own notation, read as an expression.
    pub fn of_notation(production: &Production) -> Option<Expression> {
        let (mut all, mut count) = (Vec::new(), 0);
        for element in &production.elements {
            if let Element::Terminal(text) = element {
                all.extend(tokens(text, &mut |_| None)?);
            } else {
                all.push(Token::Argument(count));
                count += 1;
            }
        }
        Expression::of_tokens(&all)
    }

    fn of_tokens(tokens: &[Token]) -> Option<Expression> {
        let mut rest = Some(tokens).filter(|tokens| tokens.len() <= MOST_TOKENS)?;
        let expression = infix(&mut rest, 0)?;
        rest.is_empty().then_some(expression)
    }

    /// The arguments that are operands of arithmetic or of a comparison of numbers.
    pub fn numeric_arguments(&self) -> Vec<usize> {
        match self {
            Expression::Infix(operator, operands) => {
                let of_operand = |operand: &Expression| match operand {
                    Expression::Argument(index) if operator.is_numeric() => vec![*index],
                    other => other.numeric_arguments(),
                };
                operands.iter().flat_map(of_operand).collect()
            }
            Expression::Not(inner) => inner.numeric_arguments(),
            _ => vec![],
        }
    }
}

/// The argument of a production that a hom refers to with this text.
pub(super) fn argument(production: &Production, reference: &str) -> Option<usize> {
    let reference = reference.trim();
    let is_list = reference.contains("..") || reference.starts_with("</");
    let start = reference.split("..").next().unwrap_or_default();
    production.arguments().position(|element| match element {
        Element::Slot(symbol) => symbol.to_string() == reference,
        Element::List(list) => {
            let is_named = |element: &Element| matches!(element, Element::Slot(it) if start.contains(&it.to_string()));
is_list && arguments(&list.elements).all(is_named)
        }
        Element::Terminal(_) => false,
    })
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Token {
    Argument(usize),
    Word(String),
}

fn tokens(mut text: &str, argument: &mut dyn FnMut(&str) -> Option<usize>) -> Option<Vec<Token>> {
    let is_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '.');
    let is_symbol = |c: char| !is_name(c) && !c.is_whitespace() && !"()[]".contains(c);
    let mut found = Vec::new();
    loop {
        text = text.trim_start();
        let Some(first) = text.chars().next() else { return Some(found) };
        if let Some(rest) = text.strip_prefix("[[") {
            let reference;
            (reference, text) = rest.split_once("]]")?;
            found.push(Token::Argument(argument(reference)?));
            continue;
        }
        let run = |test: &dyn Fn(char) -> bool| text.find(|c| !test(c)).unwrap_or(text.len());
        let length = match first {
            '\\' if text.starts_with("\\<") => text.find('>')? + 1,
            '%' => 1 + text[1..].find(|c| !is_name(c)).unwrap_or(text.len() - 1),
            _ if is_name(first) => run(&is_name),
            _ if is_symbol(first) => run(&is_symbol),
            _ => first.len_utf8(),
        };
        // Coq's `%Z` only says what kind of number is meant.
        if first != '%' || length == 1 {
            found.push(Token::Word(text[..length].to_owned()));
        }
        text = &text[length..];
    }
}

fn word(rest: &[Token]) -> Option<&str> {
    match rest.first()? {
        Token::Word(word) => Some(word),
        Token::Argument(_) => None,
    }
}

fn infix(rest: &mut &[Token], level: u8) -> Option<Expression> {
    let is_negation = |word| ["not", "Not", "~", "¬", "!", "\\<not>", "neg"].contains(&word);
    let mut left = if word(rest).is_some_and(is_negation) {
        *rest = &rest[1..];
        Expression::Not(Box::new(infix(rest, COMPARISON)?))
    } else {
        application(rest)?
    };
    while let Some(operator) = word(rest).and_then(Operator::named).filter(|it| it.level() >= level)
    {
        *rest = &rest[1..];
        let groups_left =
            !matches!(operator, Operator::Implies | Operator::Cons | Operator::Append);
        let right = infix(rest, operator.level() + u8::from(groups_left))?;
        left = Expression::Infix(operator, Box::new([left, right]));
    }
    Some(left)
}

fn application(rest: &mut &[Token]) -> Option<Expression> {
    let mut head = atom(rest)?;
    if let Expression::Call(_, operands) = &mut head {
        while !rest.is_empty()
            && word(rest).is_none_or(|it| {
                ![")", "]", ";", ","].contains(&it) && Operator::named(it).is_none()
            })
        {
            operands.push(atom(rest)?);
        }
    }
    Some(head)
}

fn atom(rest: &mut &[Token]) -> Option<Expression> {
    let first;
    (first, *rest) = rest.split_first()?;
    match first {
        Token::Argument(index) => Some(Expression::Argument(*index)),
        Token::Word(open) if open == "(" => {
            let inner = infix(rest, 0).filter(|_| word(rest) == Some(")"))?;
            *rest = &rest[1..];
            Some(inner)
        }
        Token::Word(open) if open == "[" => {
            let mut elements = Vec::new();
            while word(rest) != Some("]") {
                elements.push(infix(rest, 0)?);
                *rest = &rest[usize::from(matches!(word(rest), Some(";" | ",")))..];
            }
            *rest = &rest[1..];
            Some(Expression::List(elements))
        }
        Token::Word(name) if name.starts_with(char::is_alphabetic) => {
            Some(Expression::Call(name.clone(), vec![]))
        }
        Token::Word(digits) => digits.parse().ok().map(Expression::Number),
    }
}
