//! Instructions, as closures that change a frame.

use expressgen_runtime::support::{self as rt, Value};
use expressgen_schema::lower::ir::{
    self, Arithmetic, Counter, Instruction, Literal, Op, Repr, Slot, Term,
};
use smallvec::SmallVec;

use super::env::{Frame, Scalar, scalar};
use super::{Scope, leak_text};

/// Where control goes after an instruction.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flow {
    Next,
    Break,
    Continue,
    Return,
}

pub(super) type Step = Box<dyn Fn(&mut Frame<'_, '_>) -> Flow + Send + Sync>;

pub(super) fn step(run: impl Fn(&mut Frame<'_, '_>) -> Flow + Send + Sync + 'static) -> Step {
    Box::new(run)
}

/// An instruction after which the next one runs.
fn plain(run: impl Fn(&mut Frame<'_, '_>) + Send + Sync + 'static) -> Step {
    step(move |frame| {
        run(frame);
        Flow::Next
    })
}

pub(super) struct Block(Box<[Step]>);

impl Block {
    #[inline]
    pub fn run(&self, frame: &mut Frame<'_, '_>) -> Flow {
        self.0.iter().map(|step| step(frame)).find(|&flow| flow != Flow::Next).unwrap_or(Flow::Next)
    }

    /// Runs it as a loop's body for as long as `next_pass` agrees.
    #[inline]
    fn repeat<'m>(
        &self,
        frame: &mut Frame<'_, 'm>,
        mut next_pass: impl FnMut(&mut Frame<'_, 'm>) -> bool,
    ) -> Flow {
        while next_pass(frame) {
            match self.run(frame) {
                Flow::Break => break,
                Flow::Return => return Flow::Return,
                Flow::Next | Flow::Continue => {}
            }
        }
        Flow::Next
    }

    #[inline]
    fn count<'m>(
        &self,
        frame: &mut Frame<'_, 'm>,
        place: usize,
        mut values: impl Iterator<Item: Into<Value<'m>>>,
    ) -> Flow {
        self.repeat(frame, |frame| {
            values.next().map(|it| frame.variables[place] = it.into()).is_some()
        })
    }
}

impl Scope<'_> {
    pub(super) fn block<'i>(&mut self, block: impl IntoIterator<Item = &'i Instruction>) -> Block {
        Block(block.into_iter().map(|instruction| self.instruction(instruction)).collect())
    }

    fn instruction(&mut self, instruction: &Instruction) -> Step {
        match instruction {
            Instruction::Let(slot, value) | Instruction::Assign(slot, value) => {
                let (value, place) = (self.value(value), self.keep(*slot));
                plain(move |frame| frame.variables[place] = value.get(&frame.env()))
            }
            Instruction::AssignPart(slot, path, value) => {
                let path: Box<[_]> = path.iter().map(|step| self.qualifier(step)).collect();
                let (value, place) = (self.value(value), self.keep(*slot));
                plain(move |frame| {
                    let path: SmallVec<[_; 4]> = path.iter().map(|it| it(&frame.env())).collect();
                    let value = value.get(&frame.env());
                    frame.variables[place].assign(&path, value);
                })
            }
            Instruction::Accumulate(slot, operator, operand) => {
                self.accumulate(*slot, *operator, operand)
            }
            Instruction::Insert { list, element, after } => {
                let (element, after, place) =
                    (self.value(element), self.integer(after), self.keep(*list));
                plain(move |frame| {
                    let (element, after) = (element.get(&frame.env()), after(&frame.env()));
                    frame.variables[place].insert(element, after);
                })
            }
            Instruction::Remove { list, index } => {
                let (index, place) = (self.integer(index), self.keep(*list));
                plain(move |frame| {
                    let index = index(&frame.env());
                    frame.variables[place].remove(index);
                })
            }
            Instruction::Call(id, arguments) => self.procedure_call(id.0, arguments),
            Instruction::If { condition, then, otherwise } => {
                let (condition, then, otherwise) =
                    (self.bool(condition), self.block(then), self.block(otherwise));
                step(
                    move |frame| {
                        if condition(&frame.env()) { then.run(frame) } else { otherwise.run(frame) }
                    },
                )
            }
            Instruction::Switch { selector, arms, otherwise } => {
                self.switch(selector, arms, otherwise)
            }
            Instruction::While { condition, body } => {
                let (condition, body) =
                    (condition.as_ref().map(|it| self.bool(it)), self.block(body));
                step(move |frame| {
                    body.repeat(frame, |frame| {
                        rt::proceed() && condition.as_ref().is_none_or(|it| it(&frame.env()))
                    })
                })
            }
            Instruction::For { counter, body } => self.counted_loop(counter, body),
            Instruction::Break => step(|_| Flow::Break),
            Instruction::Continue => step(|_| Flow::Continue),
            Instruction::Return(None) => step(|_| Flow::Return),
            // The frame ends here, so its own variable can be moved.
            Instruction::Return(Some(Term { op: Op::Variable(slot), .. }))
                if self.variables[slot.0].role != ir::Role::VarParameter =>
            {
                let place = self.keep(*slot);
                step(move |frame| {
                    frame.result = frame.take(place);
                    Flow::Return
                })
            }
            Instruction::Return(Some(value)) => {
                let value = self.value(value);
                step(move |frame| {
                    frame.result = value.get(&frame.env());
                    Flow::Return
                })
            }
            Instruction::Undecided(reason) => {
                let reason = leak_text(reason);
                plain(move |_| _ = rt::slip(reason))
            }
        }
    }

    fn qualifier(&mut self, step: &ir::Step) -> Scalar<rt::Step> {
        let fixed = match step {
            ir::Step::Index(index) => {
                let index = self.integer(index);
                return scalar(move |env| rt::Step::Index(index(env)));
            }
            ir::Step::Range(from, to) => {
                let (from, to) = (self.integer(from), self.integer(to));
                return scalar(move |env| rt::Step::Range(from(env), to(env)));
            }
            ir::Step::Attribute(id) => rt::Step::Attribute(self.program.attribute_id(*id)),
            ir::Step::AttributeNamed(name) => rt::Step::Named(leak_text(name)),
        };
        scalar(move |_| fixed)
    }

    /// On values that hold two integers or two reals, `+` and `-` are those of the numbers.
    fn accumulate(&mut self, slot: Slot, operator: Arithmetic, operand: &Term) -> Step {
        let (operand, place) = (self.value(operand), self.keep(slot));
        plain(move |frame| {
            let operand = operand.get(&frame.env());
            match operator {
                Arithmetic::Add => frame.variables[place] += operand,
                _ => frame.variables[place] -= operand,
            }
        })
    }

    fn switch(
        &mut self,
        selector: &Term,
        arms: &[(Vec<Literal>, Vec<Instruction>)],
        otherwise: &[Instruction],
    ) -> Step {
        let selector = self.value(selector);
        let mut labels = Vec::new();
        for (arm, (literals, _)) in arms.iter().enumerate() {
            labels.extend(literals.iter().map(|literal| (self.literal(literal), arm)));
        }
        let arms: Box<[_]> = arms.iter().map(|(_, block)| self.block(block)).collect();
        let otherwise = self.block(otherwise);
        step(move |frame| {
            let env = frame.env();
            let found = selector.with(&env, |selector| {
                labels.iter().find(|(label, _)| selector.same_as(label.get(&env)).is_true())
            });
            found.map_or(&otherwise, |&(_, arm)| &arms[arm]).run(frame)
        })
    }

    fn counted_loop(&mut self, counter: &Counter, body: &[Instruction]) -> Step {
        let (place, limits) =
            (self.keep(counter.variable), [&counter.from, &counter.to, &counter.step]);
        if counter.from.repr == Repr::Value {
            let ([from, to, by], body) = (limits.map(|limit| self.value(limit)), self.block(body));
            return step(move |frame| {
                let env = frame.env();
                let values = rt::repeat_number(from.get(&env), to.get(&env), by.get(&env));
                body.count(frame, place, values)
            });
        }
        if counter.from.repr == Repr::Real {
            let ([from, to, by], body) = (limits.map(|limit| self.real(limit)), self.block(body));
            return step(move |frame| {
                let env = frame.env();
                let values = rt::repeat_real(from(&env), to(&env), by(&env));
                body.count(frame, place, values)
            });
        }
        let ([from, to, by], body) = (limits.map(|limit| self.integer(limit)), self.block(body));
        step(move |frame| {
            let env = frame.env();
            let values = rt::repeat_by(from(&env), to(&env), by(&env));
            body.count(frame, place, values)
        })
    }
}
