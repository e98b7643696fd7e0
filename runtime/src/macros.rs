//! `include_schema!`, and the macros that keep the plumbing out of generated code.

/// Includes the bindings that a build script generated for the schema of this name, in lower case.
///
/// ```text
/// mod ifc {
///     expressgen_runtime::include_schema!("ifc4x3_add2");
/// }
/// ```
#[macro_export]
macro_rules! include_schema {
    ($name:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
    };
}

/// Makes a struct an entity: its supertypes, the Part 21 slot of each field, the fields that hold
/// selects of entities, and constants for those of its own attributes that rules refer to.
#[doc(hidden)]
#[macro_export]
macro_rules! __entity {
    (
        $name:ident $(is [$($supertype:ident),* $(,)?])?
        slots [$($slot:literal: $field:ident),* $(,)?]
        $(links [$($linked:ident),* $(,)?])?
        $(attributes [$($index:literal: $attribute:ident),* $(,)?])?
    ) => {
        $(impl $name {
            $(pub(crate) const $attribute: $crate::schema::AttributeId =
                $crate::schema::AttributeId::new(super::ty::$name, $index);)*
        })?

        impl $crate::Entity for $name {
            type Schema = super::Schema;
            const ID: $crate::schema::TypeId = super::ty::$name;

            #[inline]
            fn build(_fields: &mut $crate::support::Fields<'_, '_>) -> Self {
                Self { $($field: _fields.take($slot)),* }
            }

            #[inline]
            fn slot<'m>(&'m self, slot: usize, _model: &'m $crate::AnyModel) -> $crate::Value<'m> {
                match slot {
                    $($slot => $crate::support::Field::to_value(&self.$field, _model),)*
                    _ => $crate::Value::UNSET,
                }
            }

            $(
                const HAS_LINKS: bool = true;

                fn link(&mut self, linker: &$crate::support::Linker<'_>) {
                    $($crate::support::Field::link(&mut self.$linked, linker);)*
                }
            )?
        }

        $($(impl $crate::Is<super::$supertype> for $name {})*)?
    };
}

/// Makes a tuple struct a defined type, which derefs and converts to and from what it wraps.
#[doc(hidden)]
#[macro_export]
macro_rules! __newtype {
    // A renamed select keeps the type of the value in it.
    (select $name:ident($inner:ty)) => {
        $crate::__newtype!(@common $name($inner), |value| value);
    };
    (text $name:ident($inner:ty) = $description:ident) => {
        $crate::__newtype!(scalar $name($inner) = $description);

        impl ::core::convert::From<&str> for $name {
            fn from(text: &str) -> Self {
                Self(text.into())
            }
        }

        impl ::core::convert::From<::std::string::String> for $name {
            fn from(text: ::std::string::String) -> Self {
                Self(text.into())
            }
        }
    };
    (scalar $name:ident($inner:ty) = $description:ident) => {
        $crate::__newtype!($name($inner) = $description);

        impl ::core::fmt::Display for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&self.0, f)
            }
        }
    };
    ($name:ident($inner:ty) = $description:ident) => {
        $crate::__newtype!(@common $name($inner), |value| value.tagged(&$description));
    };
    (@common $name:ident($inner:ty), |$value:ident| $tagged:expr) => {
        impl ::core::ops::Deref for $name {
            type Target = $inner;

            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        impl ::core::convert::From<$inner> for $name {
            fn from(value: $inner) -> Self {
                Self(value)
            }
        }

        impl $crate::support::Field for $name {
            #[inline]
            fn placeholder() -> Self {
                Self($crate::support::Field::placeholder())
            }

            #[inline]
            fn read(lexer: &mut $crate::support::Lexer<'_>) -> Option<Self> {
                Some(Self($crate::support::Field::read(lexer)?))
            }

            #[inline]
            fn to_value<'m>(&'m self, model: &'m $crate::AnyModel) -> $crate::Value<'m> {
                let $value = $crate::support::Field::to_value(&self.0, model);
                $tagged
            }

            #[inline]
            fn from_value(value: &$crate::Value<'_>, model: &$crate::AnyModel) -> Option<Self> {
                Some(Self($crate::support::Field::from_value(value, model)?))
            }

            #[inline]
            fn link(&mut self, linker: &$crate::support::Linker<'_>) {
                $crate::support::Field::link(&mut self.0, linker);
            }
        }
    };
}

/// Makes an enum an enumeration, which displays as its items are written.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($name:ident = $description:ident [$first:ident $(, $variant:ident)* $(,)?]) => {
        impl $crate::support::Enumeration for $name {
            const VARIANTS: &'static [Self] = &[Self::$first $(, Self::$variant)*];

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
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad($crate::Value::from(*self).as_item().unwrap_or_default())
            }
        }

        impl $crate::support::Field for $name {
            #[inline]
            fn placeholder() -> Self {
                Self::$first
            }

            #[inline]
            fn read(lexer: &mut $crate::support::Lexer<'_>) -> Option<Self> {
                lexer.variant()
            }

            #[inline]
            fn to_value<'m>(&'m self, _: &'m $crate::AnyModel) -> $crate::Value<'m> {
                $crate::Value::from(*self)
            }

            #[inline]
            fn from_value(value: &$crate::Value<'_>, _: &$crate::AnyModel) -> Option<Self> {
                value.variant()
            }
        }
    };
}

/// Makes an enum a select. Each variant has the name of the entity or type that it holds.
#[doc(hidden)]
#[macro_export]
macro_rules! __select {
    ($name:ident = $first:ident entities [$($entity:ident),* $(,)?] types [$($ty:ident),* $(,)?]) => {
        impl $name {
            /// What it holds, whatever the variant.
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
                    $(super::ty::$entity => Self::$entity($crate::Ref::from_id(id)),)*
                    _ => return None,
                })
            }

            fn target(&self) -> Option<u64> {
                Some(match self {
                    $(Self::$entity(reference) => reference.id(),)*
                    _ => return None,
                })
            }
        }

        #[allow(unreachable_patterns, unreachable_code, unused_variables)]
        impl $crate::support::Field for $name {
            fn placeholder() -> Self {
                Self::$first($crate::support::Field::placeholder())
            }

            fn read(lexer: &mut $crate::support::Lexer<'_>) -> Option<Self> {
                if lexer.is_at_reference() {
                    return $crate::support::select::read_reference(lexer);
                }
                let select: Option<Self> = match lexer.open_typed()? {
                    $(super::ty::$ty => $crate::support::Field::read(lexer).map(Self::$ty),)*
                    _ => return None,
                };
                if lexer.eat(b')') { select } else { None }
            }

            fn to_value<'m>(&'m self, model: &'m $crate::AnyModel) -> $crate::Value<'m> {
                match self {
                    $(Self::$ty(value) => $crate::support::Field::to_value(value, model),)*
                    _ => $crate::Value::maybe_reference(model, $crate::support::Select::target(self)),
                }
            }

            fn from_value(value: &$crate::Value<'_>, model: &$crate::AnyModel) -> Option<Self> {
                let types = <Self as $crate::support::Select>::TYPES;
                match $crate::support::select::type_of(value, types) {
                    $(Some(super::ty::$ty) => $crate::support::Field::from_value(value, model).map(Self::$ty),)*
                    _ => $crate::support::select::copy_reference(value, model),
                }
            }

            fn link(&mut self, linker: &$crate::support::Linker<'_>) {
                match self {
                    $(Self::$ty(value) => $crate::support::Field::link(value, linker),)*
                    _ => $crate::support::select::link(self, linker),
                }
            }
        }
    };
}
