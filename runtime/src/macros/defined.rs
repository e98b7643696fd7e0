//! The plumbing of newtypes, enumerations and selects.

/// Lets a type be the element of an aggregate that it contains. One implementation for all boxes
/// would rule out the one for all enumerations.
#[doc(hidden)]
#[macro_export]
macro_rules! __boxed {
    // A select of nothing but entities cannot contain itself.
    ($name:ident []) => {};
    ($name:ident $($types:tt)?) => {
        impl $crate::support::Field for ::std::boxed::Box<$name> {
            type Lent = <$name as $crate::support::Field>::Lent;

            #[inline]
            fn placeholder() -> Self {
                Self::new(<$name as $crate::support::Field>::placeholder())
            }

            #[inline]
            fn read(lexer: &mut $crate::support::Lexer<'_>) -> Option<Self> {
                $crate::support::read_boxed(lexer)
            }

            #[inline]
            fn to_value<'m>(&'m self, model: &'m $crate::AnyModel) -> $crate::Value<'m> {
                <$name as $crate::support::Field>::to_value(self, model)
            }

            #[inline]
            fn from_value(value: &$crate::Value<'_>, model: &$crate::AnyModel) -> Option<Self> {
                <$name as $crate::support::Field>::from_value(value, model).map(Self::new)
            }

            #[inline]
            fn link(&mut self, linker: &$crate::support::Linker<'_>) {
                <$name as $crate::support::Field>::link(self, linker);
            }
        }
    };
}

/// Makes a tuple struct a defined type, which derefs and converts to and from what it wraps.
#[doc(hidden)]
#[macro_export]
macro_rules! __newtype {
    // A renamed select keeps the type of the value in it.
    (select $name:ident($inner:ty)) => {
        $crate::__newtype!(@compound $name($inner), |value| value);
    };
    (
        text $name:ident($inner:ty) = $description:ident
        $(implements [$($trait:ident<$argument:ident>),*])?
    ) => {
        $crate::__newtype!(scalar $name($inner) = $description);
        $($($crate::__implement!($trait<$argument> for $name);)*)?

        impl ::core::convert::From<&str> for $name {
            #[inline]
            fn from(text: &str) -> Self {
                Self(text.into())
            }
        }

        impl ::core::convert::From<::std::string::String> for $name {
            #[inline]
            fn from(text: ::std::string::String) -> Self {
                Self(text.into())
            }
        }
    };
    (scalar $name:ident($inner:ty) = $description:ident) => {
        $crate::__newtype!(@common $name($inner), |value| value.tagged(&$description), {});

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&self.0, f)
            }
        }
    };
    ($name:ident($inner:ty) = $description:ident) => {
        $crate::__newtype!(@compound $name($inner), |value| value.tagged(&$description));
    };
    (@compound $name:ident($inner:ty), |$value:ident| $tagged:expr) => {
        $crate::__boxed!($name);
        $crate::__newtype!(@common $name($inner), |$value| $tagged, {
            #[inline]
            fn link(&mut self, linker: &$crate::support::Linker<'_>) {
                $crate::support::Field::link(&mut self.0, linker);
            }
        });
    };
    (@common $name:ident($inner:ty), |$value:ident| $tagged:expr, { $($link:tt)* }) => {
        impl ::core::ops::Deref for $name {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        impl ::core::convert::From<$inner> for $name {
            #[inline]
            fn from(value: $inner) -> Self {
                Self(value)
            }
        }

        impl $crate::support::Field for $name {
            type Lent = <$inner as $crate::support::Field>::Lent;

            #[inline]
            fn placeholder() -> Self {
                Self(<$inner as $crate::support::Field>::placeholder())
            }

            #[inline]
            fn read(lexer: &mut $crate::support::Lexer<'_>) -> Option<Self> {
                match <$inner as $crate::support::Field>::read(lexer) {
                    Some(inner) => Some(Self(inner)),
                    None => None,
                }
            }

            #[inline]
            fn to_value<'m>(&'m self, model: &'m $crate::AnyModel) -> $crate::Value<'m> {
                let $value = <$inner as $crate::support::Field>::to_value(&self.0, model);
                $tagged
            }

            #[inline]
            fn from_value(value: &$crate::Value<'_>, model: &$crate::AnyModel) -> Option<Self> {
                match <$inner as $crate::support::Field>::from_value(value, model) {
                    Some(inner) => Some(Self(inner)),
                    None => None,
                }
            }

            #[inline]
            fn unwrapped(&self) -> &dyn ::core::any::Any {
                &self.0
            }

            $($link)*
        }
    };
}

/// Makes an enum an enumeration, which displays as its items are written.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($name:ident = $description:ident [$($variant:ident),+ $(,)?] $(implements [$trait:ident])?) => {
        impl $crate::support::Enumeration for $name {
            const VARIANTS: &'static [Self] = &[$($name::$variant),*];

            #[inline]
            fn description() -> &'static $crate::schema::DefinedType {
                &$description
            }

            #[inline]
            fn position(self) -> usize {
                self as usize
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::support::display_item(self, f)
            }
        }

        $($crate::__implement!($trait for $name);)?
    };
}

/// Makes an enum a select. Each variant has the name of the entity or type that it holds.
#[doc(hidden)]
#[macro_export]
macro_rules! __select {
    (@lent []) => { $crate::support::Copied<Self> };
    (@lent $types:tt) => { $crate::Generic };
    (
        $name:ident = $first:ident entities [$($entity:ident),* $(,)?] types [$($ty:ident),* $(,)?]
        $(implements $traits:tt)?
    ) => {
        $crate::__boxed!($name [$($ty)*]);
        $crate::__implement!(select $($traits)? for $name [$($entity)*] [$($ty)*]);

        impl $name {
            /// What it holds, whatever the variant.
            #[inline]
            pub fn as_value<'m>(&'m self, model: &'m $crate::AnyModel) -> $crate::Value<'m> {
                $crate::support::Field::to_value(self, model)
            }
        }

        #[allow(unreachable_patterns, unreachable_code, unused_variables)]
        impl $crate::support::Select for $name {
            const ENTITIES: &'static [$crate::schema::TypeId] = &[$(super::ty::$entity),*];
            const TYPES: &'static [$crate::schema::TypeId] = &[$(super::ty::$ty),*];

            fn from_reference(entity: $crate::schema::TypeId, id: u64) -> Option<Self> {
                Some(match entity {
                    $(super::ty::$entity => $name::$entity($crate::Ref::from_id(id)),)*
                    _ => return None,
                })
            }

            fn from_typed(ty: $crate::schema::TypeId, input: &mut $crate::support::select::Input<'_, '_>) -> Option<Self> {
                Some(match ty {
                    $(super::ty::$ty => $name::$ty($crate::support::select::Input::take(input)),)*
                    _ => return None,
                })
            }

            fn target(&self) -> Option<u64> {
                Some(match self {
                    $($name::$entity(reference) => reference.id(),)*
                    _ => return None,
                })
            }

            #[inline]
            fn visit<'s, R, V: $crate::support::Visitor<'s, R>>(&'s self, visitor: V) -> R {
                match self {
                    $(Self::$ty(value) => $crate::support::Visitor::field(visitor, value),)*
                    _ => $crate::support::Visitor::nothing(visitor),
                }
            }
        }

        #[allow(unreachable_patterns, unreachable_code, unused_variables)]
        impl $crate::support::Field for $name {
            type Lent = $crate::__select!(@lent [$($ty)*]);

            fn placeholder() -> Self {
                Self::$first($crate::support::Field::placeholder())
            }

            fn read(lexer: &mut $crate::support::Lexer<'_>) -> Option<Self> {
                $crate::support::select::read(lexer)
            }

            fn to_value<'m>(&'m self, model: &'m $crate::AnyModel) -> $crate::Value<'m> {
                $crate::support::select::to_value(self, model)
            }

            fn from_value(value: &$crate::Value<'_>, model: &$crate::AnyModel) -> Option<Self> {
                $crate::support::select::copy(value, model)
            }

            fn link(&mut self, linker: &$crate::support::Linker<'_>) {
                match self {
                    $($name::$ty(value) => $crate::support::Field::link(value, linker),)*
                    _ => $crate::support::select::link(self, linker),
                }
            }
        }
    };
}
