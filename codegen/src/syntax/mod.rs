//! Rust expressions and statements, with as much structure as laying them out needs.

mod layout;

pub(crate) use layout::LINE_WIDTH;

/// The width of what never goes on one line. Sums of many still fit a `u64`.
const UNBOUNDED: u64 = 1 << 32;

/// A piece of Rust code.
#[derive(Clone)]
pub(crate) struct Syntax {
    kind: Kind,
    /// Its length on one line.
    width: u64,
}

#[derive(Clone)]
enum Kind {
    /// Text that is never broken.
    Word(String),
    /// The value of a string literal that has line breaks.
    Lines(String),
    /// Text before and after something.
    Around(String, Box<Syntax>, String),
    /// Items with commas between them, in brackets.
    List {
        open: String,
        items: Vec<Syntax>,
        close: &'static str,
    },
    /// A receiver and its method calls, each of which is a list.
    Chain(Box<Syntax>, Vec<Syntax>),
    /// The first operand, and the others each with its operator before it.
    Operation(Vec<Syntax>),
    /// Parameters with their bars, and a body that is one expression.
    Closure(String, Box<Syntax>),
    /// A pattern with its arrow, and a value.
    Arm(Box<Syntax>, Box<Syntax>),
    Block {
        head: Box<Syntax>,
        statements: Vec<Syntax>,
        otherwise: Option<Box<Syntax>>,
    },
}

impl<T: Into<String>> From<T> for Syntax {
    fn from(word: T) -> Self {
        let word = word.into();
        Self { width: word.len() as u64, kind: Kind::Word(word) }
    }
}

/// The arguments of a call, each of which may be text or [`Syntax`].
macro_rules! arguments {
    ($($argument:expr),* $(,)?) => { [$($crate::syntax::Syntax::from($argument)),*] };
}
pub(crate) use arguments;

impl Syntax {
    /// A string literal.
    pub fn string(text: &str) -> Self {
        let literal = Self::from(format!("{text:?}"));
        if text.contains('\n') {
            Self { kind: Kind::Lines(text.into()), ..literal }
        } else {
            literal
        }
    }

    fn list(open: String, items: impl IntoIterator<Item = Self>, close: &'static str) -> Self {
        let items = Vec::from_iter(items);
        let commas = 2 * items.len().saturating_sub(1);
        let padding = if close == "}" && !items.is_empty() { 2 } else { 0 };
        let own = (open.len() + commas + padding + close.len()) as u64;
        let width = own + items.iter().map(|item| item.width).sum::<u64>();
        Self { kind: Kind::List { open, items, close }, width }
    }

    /// `function(arguments)`.
    pub fn call(function: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::list([function, "("].concat(), arguments, ")")
    }

    /// `[items]`.
    pub fn array(items: impl IntoIterator<Item = Self>) -> Self {
        Self::list("[".into(), items, "]")
    }

    /// `&[items]`.
    pub fn slice(items: impl IntoIterator<Item = Self>) -> Self {
        Self::list("&[".into(), items, "]")
    }

    /// `name { fields }`.
    pub fn structure(name: &str, fields: impl IntoIterator<Item = Self>) -> Self {
        Self::list([name, " {"].concat(), fields, "}")
    }

    /// `|parameters| body`, where the last statement of the body is its value.
    pub fn closure(parameters: &str, body: Vec<Self>) -> Self {
        let parameters = format!("|{parameters}|");
        match <[Self; 1]>::try_from(body) {
            Ok([value]) => Self {
                width: parameters.len() as u64 + 1 + value.width,
                kind: Kind::Closure(parameters, Box::new(value)),
            },
            Err(statements) => Self::block(parameters, statements),
        }
    }

    /// `head { statements }`. The head may be empty.
    pub fn block(head: impl Into<Self>, statements: Vec<Self>) -> Self {
        Self::block_or(head, statements, None)
    }

    /// `head { statements } else otherwise`.
    pub fn block_or(head: impl Into<Self>, statements: Vec<Self>, otherwise: Option<Self>) -> Self {
        let (head, otherwise) = (Box::new(head.into()), otherwise.map(Box::new));
        Self { kind: Kind::Block { head, statements, otherwise }, width: UNBOUNDED }
    }

    /// `self.method(arguments)`.
    pub fn method(self, method: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        let call = Self::list([".", method, "("].concat(), arguments, ")");
        let width = self.width + call.width;
        let (receiver, mut calls) = match self.kind {
            Kind::Chain(receiver, calls) => (receiver, calls),
            _ => (Box::new(self), Vec::new()),
        };
        calls.push(call);
        Self { kind: Kind::Chain(receiver, calls), width }
    }

    /// `self.method()`, if `is_wanted`.
    pub fn flag(self, method: &str, is_wanted: bool) -> Self {
        if is_wanted { self.method(method, []) } else { self }
    }

    /// `self.method(argument)`, if there is an argument.
    pub fn option(self, method: &str, argument: Option<Self>) -> Self {
        if argument.is_some() { self.method(method, argument) } else { self }
    }

    /// `self.method(&[items])`, unless there are none.
    pub fn listing(self, method: &str, items: impl IntoIterator<Item = Self>) -> Self {
        let items = Vec::from_iter(items);
        self.option(method, (!items.is_empty()).then(|| Self::slice(items)))
    }

    /// `self operator right`. If `is_continued`, `self` ends in an operator of the same precedence,
    /// and the two break their lines together.
    pub fn operation(self, operator: &str, right: Self, is_continued: bool) -> Self {
        let right = right.after([operator, " "].concat());
        let width = self.width + 1 + right.width;
        let mut operands = match self.kind {
            Kind::Operation(operands) if is_continued => operands,
            _ => vec![self],
        };
        operands.push(right);
        Self { kind: Kind::Operation(operands), width }
    }

    /// `self => value,` in a `match`, with braces if that is too long.
    pub fn arm(self, value: Self) -> Self {
        let width = self.width + 4 + value.width + 1;
        Self { kind: Kind::Arm(Box::new(self.before(" =>")), Box::new(value)), width }
    }

    /// The same with text before and after it.
    pub fn between(self, before: impl Into<String>, after: impl Into<String>) -> Self {
        let (before, after) = (before.into(), after.into());
        let width = self.width + (before.len() + after.len()) as u64;
        Self { kind: Kind::Around(before, Box::new(self), after), width }
    }

    pub fn after(self, text: impl Into<String>) -> Self {
        self.between(text, "")
    }

    pub fn before(self, text: impl Into<String>) -> Self {
        self.between("", text)
    }

    pub fn is_block(&self) -> bool {
        matches!(self.kind, Kind::Block { .. })
    }
}
