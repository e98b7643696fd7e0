//! Instructions, as Rust statements.

use expressgen_schema::lower::ir::{
    Argument, Arithmetic, Counter, Instruction, Literal, Op, Repr, Slot, Step, Term,
};

use super::code::Precedence;
use super::term::undecided;
use super::{Code, Form, Scope};
use crate::syntax::{Syntax, arguments};

type Arm = (Vec<Literal>, Vec<Instruction>);

impl Scope<'_, '_> {
    /// A function's instructions, ending in its result.
    pub fn function_body(&mut self, body: &[Instruction]) -> Vec<Syntax> {
        self.instructions(body, Instruction::ends(body))
    }

    pub fn block(&mut self, block: &[Instruction]) -> Vec<Syntax> {
        self.instructions(block, false)
    }

    /// `is_result` says that the block always returns, and is the function's last expression.
    fn instructions(&mut self, block: &[Instruction], is_result: bool) -> Vec<Syntax> {
        let (mut statements, mut undeclared) = (Vec::new(), Vec::new());
        for (count, instruction) in (1..).zip(block) {
            let (is_result, rest) = (is_result && count == block.len(), &block[count..]);
            let declared = match instruction {
                Instruction::Let(slot, value)
                    if value.op == Op::Unset && is_set_first(rest, *slot) =>
                {
                    undeclared.push(*slot);
                    continue;
                }
                Instruction::Assign(slot, value) if undeclared.contains(slot) => {
                    undeclared.retain(|other| other != slot);
                    Some((*slot, value))
                }
                _ => None,
            };
            let print = |scope: &mut Self| match declared {
                Some((slot, value)) => {
                    let is_changed = Instruction::any(rest, &|it| changes(it, slot), &|_| false);
                    Some(scope.declaration(slot, value, is_changed))
                }
                None => scope.instruction(instruction, is_result),
            };
            let (bindings, statement) = match instruction {
                Instruction::Let(_, value)
                | Instruction::Assign(_, value)
                | Instruction::Return(Some(value)) => self.binding_paths(value, print),
                _ => (Vec::new(), print(self)),
            };
            statements.extend(bindings.into_iter().chain(statement));
        }
        statements
    }

    fn instruction(&mut self, instruction: &Instruction, is_result: bool) -> Option<Syntax> {
        Some(match instruction {
            Instruction::Let(slot, value) => {
                self.declaration(*slot, value, self.variables[slot.0].is_changed)
            }
            Instruction::Assign(slot, value) => {
                self.owned(value).syntax.between(format!("{} = ", self.place(*slot)), ";")
            }
            Instruction::AssignPart(slot, path, value) => {
                let path = Syntax::slice(path.iter().map(|step| self.step(step)));
                let value = match self.term(value.unconverted()) {
                    // It may be the variable that is changed, and so cannot be borrowed.
                    value if value.form == Form::Place => value.into_form(Form::Value),
                    value => value,
                };
                self.change(*slot, "assign", [path, value.syntax])
            }
            Instruction::Accumulate(slot, operator, operand) => {
                let operator = if *operator == Arithmetic::Add { "+=" } else { "-=" };
                self.operand(operand)
                    .syntax
                    .between(format!("{} {operator} ", self.place(*slot)), ";")
            }
            Instruction::Insert { list, element, after } => {
                let arguments = arguments![self.owned(element), self.operand(after)];
                self.change(*list, "insert", arguments)
            }
            Instruction::Remove { list, index } => {
                let index = self.operand(index);
                self.change(*list, "remove", [index.syntax])
            }
            Instruction::Call(id, arguments) => {
                let name = &self.unit.names.functions[id.0];
                let arguments = arguments.iter().map(|argument| match argument {
                    Argument::Value(value) => self.argument(value).syntax,
                    Argument::Variable(slot) => self.lent_for_change(*slot).into(),
                });
                Syntax::call(name, arguments).before(";")
            }
            Instruction::If { condition, then, otherwise } => {
                let (head, then) =
                    (self.owned(condition).syntax.after("if "), self.instructions(then, is_result));
                let otherwise = match &otherwise[..] {
                    [] => None,
                    [next @ Instruction::If { .. }] => self.instruction(next, is_result),
                    rest => Some(Syntax::block("", self.instructions(rest, is_result))),
                };
                Syntax::block_or(head, then, otherwise)
            }
            Instruction::Switch { selector, arms, otherwise } => {
                self.switch(selector, arms, otherwise, is_result)
            }
            Instruction::While { condition, body } => {
                let mut test = Code::new("rt::proceed()", Form::Bool);
                if let Some(condition) = condition {
                    test = test.infix("&&", Precedence::And, self.owned(condition), Form::Bool);
                }
                Syntax::block(test.syntax.after("while "), self.block(body))
            }
            Instruction::For { counter, body } => {
                let values = self.counter(counter);
                let (name, body) = self.with_variables(&[counter.variable], |it| it.block(body));
                Syntax::block(values.after(format!("for {name} in ")), body)
            }
            Instruction::Break => "break;".into(),
            Instruction::Continue => "continue;".into(),
            Instruction::Return(None) if is_result => return None,
            Instruction::Return(None) => "return;".into(),
            Instruction::Return(Some(value)) => {
                let value = match self.term(value) {
                    // The function ends here, so its own variable can be moved.
                    code if code.form == Form::Place && code.is_atom() => code.syntax,
                    code => code.into_form(value.repr.into()).syntax,
                };
                if is_result { value } else { value.between("return ", ";") }
            }
            Instruction::Undecided(reason) => undecided(reason).syntax.before(";"),
        })
    }

    fn declaration(&mut self, slot: Slot, value: &Term, is_changed: bool) -> Syntax {
        let (value, name) = (self.owned(value), self.bind(slot));
        value.syntax.between(format!("let {}{name} = ", if is_changed { "mut " } else { "" }), ";")
    }

    /// `variable.method(arguments);`.
    fn change<const N: usize>(&self, slot: Slot, method: &str, arguments: [Syntax; N]) -> Syntax {
        Syntax::from(self.name(slot)).method(method, arguments).before(";")
    }

    fn step(&mut self, step: &Step) -> Syntax {
        match step {
            Step::Index(index) => Syntax::call("rt::Step::at", [self.operand(index).syntax]),
            Step::Range(from, to) => {
                Syntax::call("rt::Step::range", arguments![self.operand(from), self.operand(to)])
            }
            Step::Attribute(id) => {
                Syntax::call("rt::Step::Attribute", [self.unit.attribute_id(*id)])
            }
            Step::AttributeNamed(name) => Syntax::call("rt::Step::Named", [Syntax::string(name)]),
        }
    }

    fn switch(
        &mut self,
        selector: &Term,
        arms: &[Arm],
        otherwise: &[Instruction],
        is_result: bool,
    ) -> Syntax {
        let method = match arms.first().and_then(|(labels, _)| labels.first()) {
            Some(Literal::Item(..)) => "variant",
            Some(Literal::String(_)) => "as_str",
            _ => "get",
        };
        let scrutinee = self.receiver(selector).then(method, Form::Value).syntax;
        let mut printed = Vec::new();
        for (labels, block) in arms {
            let labels = labels.iter().map(|label| self.literal(label).syntax);
            let pattern = labels.reduce(|all, label| all.operation("|", label, true));
            printed.push(self.arm(Syntax::call("Some", pattern), block, is_result));
        }
        printed.push(self.arm("_".into(), otherwise, is_result));
        Syntax::block(scrutinee.after("match "), printed)
    }

    fn arm(&mut self, pattern: Syntax, block: &[Instruction], is_result: bool) -> Syntax {
        let body = self.instructions(block, is_result);
        match (block, <[Syntax; 1]>::try_from(body)) {
            ([Instruction::Return(Some(_))], Ok([value])) if is_result => pattern.arm(value),
            (_, Ok(body)) => Syntax::block(pattern.before(" =>"), body.into()),
            (_, Err(body)) => Syntax::block(pattern.before(" =>"), body),
        }
    }

    fn counter(&mut self, counter: &Counter) -> Syntax {
        let limits = [&counter.from, &counter.to, &counter.step];
        if counter.from.repr != Repr::Integer {
            let is_real = counter.from.repr == Repr::Real;
            let function = if is_real { "rt::repeat_real" } else { "rt::repeat_number" };
            return Syntax::call(function, limits.map(|limit| self.owned(limit).syntax));
        }
        let [from, to, step] = limits.map(|limit| self.operand(limit).syntax);
        match counter.step.op {
            Op::Literal(Literal::Integer(1)) => Syntax::call("rt::repeat", [from, to]),
            _ => Syntax::call("rt::repeat_by", [from, to, step]),
        }
    }
}

/// Whether the block assigns to a variable before anything else uses it, and so can declare it there.
fn is_set_first(block: &[Instruction], slot: Slot) -> bool {
    let uses = |it: &&Instruction| {
        let is_read = |term: &Term| term.op == Op::Variable(slot);
        Instruction::any(std::slice::from_ref(it), &|it| changes(it, slot), &is_read)
    };
    matches!(block.iter().find(uses), Some(Instruction::Assign(set, to)) if *set == slot && !to.mentions(slot))
}

fn changes(instruction: &Instruction, slot: Slot) -> bool {
    match instruction {
        Instruction::Assign(changed, _)
        | Instruction::AssignPart(changed, ..)
        | Instruction::Accumulate(changed, ..)
        | Instruction::Insert { list: changed, .. }
        | Instruction::Remove { list: changed, .. } => *changed == slot,
        Instruction::Call(_, arguments) => arguments.contains(&Argument::Variable(slot)),
        _ => false,
    }
}
