//! The syntax tree of an ML program, with infix operators already resolved.
//!
//! `a + b` is `+` applied to the pair `(a, b)`, in patterns as in expressions. A qualified name such
//! as `Int.toString` is one name. The parser does not tell constructors from variables.

use crate::source::Span;

/// A node with the text that it was read from.
#[derive(Clone, Debug)]
pub(crate) struct Spanned<T> {
    pub kind: T,
    pub span: Span,
}

pub(crate) type Name = Spanned<String>;
pub(crate) type Type = Spanned<TypeKind>;
pub(crate) type Pattern = Spanned<PatternKind>;
pub(crate) type Expression = Spanned<ExpressionKind>;
pub(crate) type Declaration = Spanned<DeclarationKind>;
pub(crate) type Module = Spanned<ModuleKind>;
pub(crate) type Signature = Spanned<SignatureKind>;
pub(crate) type Specification = Spanned<SpecificationKind>;

/// As in Standard ML, a character is a byte: each `char` here is below 256.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    Integer(i64),
    Character(char),
    String(String),
}

#[derive(Clone, Debug)]
pub(crate) enum TypeKind {
    /// Spelt with its quotes: `'a`, `''a`.
    Variable(String),
    /// `int`, `('a, 'b) t`, and `('a) MSG(C)`, whose class comes last among the arguments.
    Apply(Name, Vec<Type>),
    /// Two or more.
    Tuple(Vec<Type>),
    Record(Vec<(Name, Type)>),
    Function(Box<Type>, Box<Type>),
    /// `{'a, b <: C}. τ`
    Forall(Vec<Quantifier>, Box<Type>),
    /// `<τ>`
    Code(Box<Type>),
}

/// `'a`, or `a <: C`.
#[derive(Clone, Debug)]
pub(crate) struct Quantifier {
    pub name: Name,
    pub bound: Option<Type>,
}

#[derive(Clone, Debug)]
pub(crate) enum PatternKind {
    Wildcard,
    Constant(Constant),
    /// A variable, or a constructor without an argument.
    Name(String),
    Apply(Name, Box<Pattern>),
    /// None for `()`, or else two or more.
    Tuple(Vec<Pattern>),
    /// Flexible if it ends with `...`.
    Record {
        fields: Vec<(Name, Pattern)>,
        flexible: bool,
    },
    List(Vec<Pattern>),
    Layered(Name, Box<Pattern>),
    Annotated(Box<Pattern>, Type),
}

#[derive(Clone, Debug)]
pub(crate) enum ExpressionKind {
    Constant(Constant),
    Name(String),
    /// `#label`
    Selector(String),
    /// None for `()`, or else two or more.
    Tuple(Vec<Expression>),
    Record(Vec<(Name, Expression)>),
    List(Vec<Expression>),
    /// Two or more, with `;` between.
    Sequence(Vec<Expression>),
    Apply(Box<Expression>, Box<Expression>),
    AndAlso(Box<Expression>, Box<Expression>),
    OrElse(Box<Expression>, Box<Expression>),
    If(Box<Expression>, Box<Expression>, Box<Expression>),
    While(Box<Expression>, Box<Expression>),
    Case(Box<Expression>, Vec<Clause>),
    Fn(Vec<Clause>),
    Let(Vec<Declaration>, Box<Expression>),
    Annotated(Box<Expression>, Type),
    Raise(Box<Expression>),
    Handle(Box<Expression>, Vec<Clause>),
    Quote(Box<Expression>),
    Splice(Box<Expression>),
}

/// One pattern in a `fn`, `case` or `handle`; one for each curried argument in a `fun`.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub patterns: Vec<Pattern>,
    /// A result annotation, `fun f x : τ = e`, is an annotation on the body.
    pub body: Expression,
}

/// Fixity declarations leave no trace. A top-level expression is `val it = e`.
#[derive(Clone, Debug)]
pub(crate) enum DeclarationKind {
    /// The type variables in `val 'a …`, and the bindings joined by `and`.
    Val(Vec<Name>, Vec<ValueBinding>),
    /// Also `val rec f = fn …`.
    Fun(Vec<Name>, Vec<FunctionBinding>),
    Type(Vec<Abbreviation>),
    /// With the abbreviations of its `withtype`.
    Datatype(Vec<Datatype>, Vec<Abbreviation>),
    Typecon(Vec<Typecon>),
    Exception(Vec<Exception>),
    Local(Vec<Declaration>, Vec<Declaration>),
    Class(Class),
    /// `datatype t = datatype u`
    Replication(Name, Name),
    /// Datatypes, and the declarations that alone see their constructors.
    Abstype(Vec<Datatype>, Vec<Abbreviation>, Vec<Declaration>),
    Open(Vec<Name>),
    Structures(Vec<(Name, Module)>),
    Functors(Vec<(Name, Module)>),
    Signatures(Vec<(Name, Signature)>),
}

#[derive(Clone, Debug)]
pub(crate) struct ValueBinding {
    pub pattern: Pattern,
    pub value: Expression,
    pub withtype: Option<Type>,
}

#[derive(Clone, Debug)]
pub(crate) struct FunctionBinding {
    pub name: Name,
    /// At least one, and all with the same number of patterns.
    pub clauses: Vec<Clause>,
    /// The annotations in `val rec f : τ = fn …`, which do not make recursion polymorphic.
    pub annotations: Vec<Type>,
    pub withtype: Option<Type>,
}

#[derive(Clone, Debug)]
pub(crate) struct Abbreviation {
    pub parameters: Vec<Name>,
    pub name: Name,
    pub body: Type,
}

#[derive(Clone, Debug)]
pub(crate) struct Datatype {
    pub parameters: Vec<Name>,
    pub name: Name,
    pub constructors: Vec<(Name, Option<Type>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Typecon {
    pub arity: usize,
    pub name: Name,
    /// Starts with `...`: alone it declares an extensible type, and with constructors it extends one.
    pub is_open: bool,
    pub constructors: Vec<GuardedConstructor>,
}

/// `{'a, 'b}. (τ1, τ2) C of τ`
#[derive(Clone, Debug)]
pub(crate) struct GuardedConstructor {
    pub quantifiers: Vec<Quantifier>,
    pub indices: Vec<Type>,
    pub name: Name,
    pub argument: Option<Type>,
}

#[derive(Clone, Debug)]
pub(crate) enum Exception {
    New(Name, Option<Type>),
    /// `exception A = B`
    Alias(Name, Name),
}

/// `class ('a, 'b) C inherits D { … }`
#[derive(Clone, Debug)]
pub(crate) struct Class {
    pub parameters: Vec<Name>,
    pub name: Name,
    pub parent: Option<Type>,
    pub messages: Vec<Message>,
}

/// `MSGm (x : τ1, τ2) : τ => default`
#[derive(Clone, Debug)]
pub(crate) struct Message {
    pub name: Name,
    pub parameters: Vec<(Option<Name>, Type)>,
    pub result: Type,
    pub default: Option<Expression>,
}

/// A structure or a functor.
#[derive(Clone, Debug)]
pub(crate) enum ModuleKind {
    Structure(Name),
    Functor(Name),
    /// `struct … end`, or the declarations that are a functor's argument.
    Body(Vec<Declaration>),
    Let(Vec<Declaration>, Box<Module>),
    Ascribed {
        module: Box<Module>,
        signature: Signature,
        is_opaque: bool,
    },
    /// A functor, with one parameter.
    Abstraction(Parameter, Box<Module>),
    Apply(Box<Module>, Box<Module>),
}

/// `(X : s)`, or specifications in parentheses.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: Option<Name>,
    pub signature: Signature,
}

#[derive(Clone, Debug)]
pub(crate) enum SignatureKind {
    Name(String),
    /// `sig … end`
    Body(Vec<Specification>),
    /// `s where type t = τ`
    Where(Box<Signature>, Abbreviation),
    /// What follows the name in `functor F (X : s) : s'`.
    Functor(Box<Parameter>, Box<Signature>),
}

#[derive(Clone, Debug)]
pub(crate) enum SpecificationKind {
    Values(Vec<(Name, Type)>),
    Types(Vec<TypeDescription>),
    /// Datatypes and exceptions are specified as they are declared.
    Declaration(Declaration),
    /// Structures or functors.
    Modules(Vec<(Name, Signature)>),
    Include(Vec<Signature>),
    SharingTypes(Vec<Name>),
    SharingStructures(Vec<Name>),
}

/// `type 'a t`, `eqtype 'a t` or `type 'a t = τ`.
#[derive(Clone, Debug)]
pub(crate) struct TypeDescription {
    pub parameters: Vec<Name>,
    pub name: Name,
    pub has_equality: bool,
    pub definition: Option<Type>,
}
