//! Algorithms, statements and expressions.

use super::{Declaration, Name, Operator, Span, Type, WhereRule};

/// A `FUNCTION`, `PROCEDURE` or `RULE`.
#[derive(Debug, Clone)]
pub struct Algorithm {
    /// Its name.
    pub name: Name,
    /// Which of the three it is.
    pub kind: AlgorithmKind,
    /// The formal parameters.
    pub parameters: Vec<Variables>,
    /// The declarations nested in it.
    pub declarations: Vec<Declaration>,
    /// `CONSTANT`.
    pub constants: Vec<Variables>,
    /// `LOCAL`.
    pub locals: Vec<Variables>,
    /// The statements.
    pub statements: Vec<Statement>,
    /// The `WHERE` clause of a rule.
    pub where_rules: Vec<WhereRule>,
    /// All of it.
    pub span: Span,
}

/// The kinds of algorithm.
#[derive(Debug, Clone)]
pub enum AlgorithmKind {
    /// A `FUNCTION`, with its result type.
    Function(Type),
    /// A `PROCEDURE`.
    Procedure,
    /// A `RULE`, with the entities after `FOR`.
    Rule(Vec<Name>),
}

/// Parameters or local variables that share a type, or one constant.
#[derive(Debug, Clone)]
pub struct Variables {
    /// `VAR`, before parameters.
    pub is_var: bool,
    /// Their names.
    pub names: Vec<Name>,
    /// Their type.
    pub ty: Type,
    /// The expression after `:=`.
    pub value: Option<Expr>,
    /// All of it.
    pub span: Span,
}

/// A statement.
#[derive(Debug, Clone)]
pub struct Statement {
    /// What it does.
    pub kind: StatementKind,
    /// All of it.
    pub span: Span,
}

/// The forms of statement.
#[derive(Debug, Clone)]
pub enum StatementKind {
    /// `;`.
    Null,
    /// `ALIAS name FOR target; ... END_ALIAS`.
    Alias(Name, Expr, Vec<Statement>),
    /// `target := value`.
    Assign(Expr, Expr),
    /// `CASE`.
    Case {
        /// The value that is compared.
        selector: Expr,
        /// The labels and the statement of each action.
        actions: Vec<(Vec<Expr>, Statement)>,
        /// `OTHERWISE`.
        otherwise: Option<Box<Statement>>,
    },
    /// `BEGIN ... END`.
    Compound(Vec<Statement>),
    /// `IF`.
    If {
        /// The condition.
        condition: Expr,
        /// `THEN`.
        then: Vec<Statement>,
        /// `ELSE`.
        otherwise: Vec<Statement>,
    },
    /// A call of a declared or built-in procedure.
    Call(Name, Vec<Expr>),
    /// `REPEAT`.
    Repeat(Box<Repeat>),
    /// `RETURN`.
    Return(Option<Expr>),
    /// `ESCAPE`.
    Escape,
    /// `SKIP`.
    Skip,
}

/// A `REPEAT` statement.
#[derive(Debug, Clone)]
pub struct Repeat {
    /// The increment control.
    pub counter: Option<Counter>,
    /// `WHILE`.
    pub while_condition: Option<Expr>,
    /// `UNTIL`.
    pub until_condition: Option<Expr>,
    /// The statements.
    pub body: Vec<Statement>,
}

/// `name := from TO to BY step`.
#[derive(Debug, Clone)]
pub struct Counter {
    /// The variable.
    pub name: Name,
    /// The first value.
    pub from: Expr,
    /// The last value.
    pub to: Expr,
    /// The increment.
    pub step: Option<Expr>,
}

/// An expression.
#[derive(Debug, Clone)]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// All of it, with any brackets around it.
    pub span: Span,
    pub(crate) height: usize,
}

/// The forms of expression.
#[derive(Debug, Clone)]
pub enum ExprKind {
    /// `?`.
    Indeterminate,
    /// An integer literal.
    Integer(i64),
    /// A real literal.
    Real(f64),
    /// `TRUE`, `FALSE` or, as `None`, `UNKNOWN`.
    Logical(Option<bool>),
    /// A simple or encoded string literal, decoded.
    String(String),
    /// A binary literal, as its digits.
    Binary(String),
    /// `SELF`.
    This,
    /// A name alone, which may be `PI` or `CONST_E`.
    Name(Name),
    /// A call of a function or of an entity constructor.
    Call(Name, Vec<Expr>),
    /// `operand.name`: an attribute or an enumeration item.
    Member(Box<Expr>, Name),
    /// `operand\entity`.
    Group(Box<Expr>, Name),
    /// `operand[index]` or `operand[from:to]`.
    Index(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    /// A unary operation.
    Unary(UnaryOperator, Box<Expr>),
    /// A binary operation.
    Operation(Box<Expr>, Operator, Box<Expr>),
    /// `{low < item <= high}`.
    Interval(Box<Interval>),
    /// `[element, element : repetitions]`.
    Aggregate(Vec<(Expr, Option<Expr>)>),
    /// `QUERY(variable <* source | condition)`.
    Query(Name, Box<Expr>, Box<Expr>),
}

/// The unary operators.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnaryOperator {
    /// `+`.
    Plus,
    /// `-`.
    Minus,
    /// `NOT`.
    Not,
}

/// An interval expression.
#[derive(Debug, Clone)]
pub struct Interval {
    /// The lower limit.
    pub low: Expr,
    /// Whether the item may equal it.
    pub includes_low: bool,
    /// The value that is tested.
    pub item: Expr,
    /// Whether the item may equal the upper limit.
    pub includes_high: bool,
    /// The upper limit.
    pub high: Expr,
}
