//! Functions, procedures and constants, and calls of them.

use expressgen_runtime::support::{self as rt, Value};
use expressgen_schema::lower::ir::{self, Argument, Instruction, Op, Slot, Term};
use expressgen_schema::model::Named;

use super::env::{Env, Frame, Operand, computed};
use super::instruction::{Block, Flow, Step, step};
use super::{Program, Scope, leak_text, new_memo};

pub(super) struct Function {
    /// The number of variables in its frame. The parameters come first.
    size: usize,
    body: Block,
    is_recursive: bool,
    memo: Option<&'static rt::Memo>,
}

impl Function {
    /// Runs it on a frame that holds the arguments.
    #[inline]
    fn run(&self, frame: &mut Frame<'_, '_>) {
        let guard = self.is_recursive.then(rt::enter);
        if !matches!(guard, Some(None)) {
            self.body.run(frame);
        }
    }

    #[inline]
    fn result<'m>(&self, arguments: impl Iterator<Item = Value<'m>>) -> Value<'m> {
        Frame::with(self.size, |frame| {
            frame.variables.iter_mut().zip(arguments).for_each(|(place, it)| *place = it);
            self.run(frame);
        })
    }

    fn without_arguments(&self) -> Value<'static> {
        let compute = || self.result(std::iter::empty());
        self.memo.map_or_else(compute, |memo| memo.constant(compute))
    }

    fn remembered<'m>(&self, memo: &'static rt::Memo, arguments: &[&Value<'m>]) -> Value<'m> {
        memo.of(arguments, || self.result(arguments.iter().copied().cloned()))
    }
}

impl Program<'_> {
    pub(super) fn function(&self, function: &ir::Function) -> Function {
        let mut scope = self.scope(&function.variables);
        scope.kept.extend((0..function.parameters().len()).map(Slot));
        // A frame starts with its variables unset.
        let is_needed =
            |it: &&Instruction| !matches!(it, Instruction::Let(_, Term { op: Op::Unset, .. }));
        let body = scope.block(function.body.iter().filter(is_needed));
        Function {
            size: scope.kept.len(),
            body,
            is_recursive: function.is_recursive,
            memo: function.is_remembered.then(new_memo),
        }
    }

    /// The descriptions by which files reach the constants.
    pub fn constants(&self) -> impl Iterator<Item = rt::Constant> {
        let places = &self.functions[self.lowered.functions.len()..];
        self.lowered.constants.iter().zip(places).filter_map(|(constant, place)| {
            let (constant, schema) = (constant.as_ref()?, self.schema);
            let ty = constant.defined_type.map(|id| self.type_id(Named::Type(id)));
            Some(rt::Constant::loaded(leak_text(&constant.name), move || {
                let value = place.wait().without_arguments();
                ty.into_iter().fold(value, |value, ty| schema.wait().typed(ty, value))
            }))
        })
    }

    pub(super) fn constant(&self, constant: &ir::Constant) -> Function {
        let result = Instruction::Return(Some(constant.formula.value.clone()));
        let body = self.scope(&constant.formula.variables).block(&[result]);
        Function {
            size: 0,
            body,
            is_recursive: constant.is_recursive,
            memo: constant.is_remembered.then(new_memo),
        }
    }
}

impl Scope<'_> {
    /// `position` is among the functions and then the constants.
    pub(super) fn call(&mut self, position: usize, arguments: &[Term]) -> Operand {
        if let Some(call) = self.call_in_place(position, arguments) {
            return call;
        }
        let (function, arguments) = (&self.program.functions[position], self.values(arguments));
        computed(move |env| {
            let function = function.wait();
            match (function.memo, &arguments[..]) {
                (_, []) => function.without_arguments(),
                (Some(memo), [only]) => only.with(env, |only| function.remembered(memo, &[only])),
                (Some(memo), [first, second]) => first.with(env, |first| {
                    second.with(env, |second| function.remembered(memo, &[first, second]))
                }),
                _ => function.result(arguments.iter().map(|argument| argument.get(env))),
            }
        })
    }

    /// A function that only returns a term of one or two parameters needs no frame. The term calls
    /// nothing, so that compiling it here ends.
    fn call_in_place(&mut self, position: usize, arguments: &[Term]) -> Option<Operand> {
        let function = self.program.lowered.functions.get(position)?.as_ref()?;
        let ([Instruction::Return(Some(result))], 1 | 2) = (&function.body[..], arguments.len())
        else {
            return None;
        };
        let calls = |term: &Term| matches!(term.op, Op::Call(..) | Op::Constant(_));
        if function.is_remembered || result.any(&calls) {
            return None;
        }
        let mut scope = self.program.scope(&function.variables);
        scope.lent.extend((0..arguments.len()).map(Slot));
        let result = scope.value(result);
        let (first, second) =
            (self.value(&arguments[0]), arguments.get(1).map(|it| self.value(it)));
        Some(computed(move |env| {
            first.with(env, |first| {
                let inner = Env::about(first);
                match &second {
                    Some(second) => second.with(env, |second| result.get(&inner.lend(second))),
                    None => result.get(&inner),
                }
            })
        }))
    }

    pub(super) fn procedure_call(&mut self, position: usize, arguments: &[Argument]) -> Step {
        let procedure = &self.program.functions[position];
        let (mut values, mut variables) = (Vec::new(), Vec::new());
        for (parameter, argument) in arguments.iter().enumerate() {
            match argument {
                Argument::Value(term) => values.push((parameter, self.value(term))),
                Argument::Variable(slot) => variables.push((parameter, self.keep(*slot))),
            }
        }
        step(move |caller| {
            let procedure = procedure.wait();
            Frame::with(procedure.size, |frame| {
                for (parameter, value) in &values {
                    frame.variables[*parameter] = value.get(&caller.env());
                }
                for &(parameter, place) in &variables {
                    frame.variables[parameter] = caller.take(place);
                }
                procedure.run(frame);
                for &(parameter, place) in &variables {
                    caller.variables[place] = frame.take(parameter);
                }
            });
            Flow::Next
        })
    }
}
