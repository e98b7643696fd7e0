//! The plumbing of an entity.

/// Makes a struct an entity.
///
/// | Clause | Gives |
/// |---|---|
/// | `implements` | What deriving would, in far less time to compile |
/// | `extends` | A supertype, with all that it is in turn |
/// | `is` | Further supertypes, and the selects that can hold it |
/// | `slots` | The Part 21 slot of each field |
/// | `links` | The fields that hold selects of entities |
/// | `attributes` | Constants for those of its own attributes that code refers to |
#[doc(hidden)]
#[macro_export]
macro_rules! __entity {
    (
        $name:ident $(implements $traits:tt)? $(extends $parent:ident)?
        $(is [$($supertype:ident),* $(,)?])?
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

            fn build<S: $crate::support::FieldSource>(_source: &mut S) -> Self {
                Self { $($field: $crate::support::FieldSource::take(_source, $slot)),* }
            }

            #[inline]
            fn visit<'e, R, V: $crate::support::Visitor<'e, R>>(&'e self, slot: usize, visitor: V) -> R {
                match slot {
                    $($slot => $crate::support::Visitor::field(visitor, &self.$field),)*
                    _ => $crate::support::Visitor::nothing(visitor),
                }
            }

            $(
                const HAS_LINKS: bool = true;

                fn link(&mut self, linker: &$crate::support::Linker<'_>) {
                    $($crate::support::Field::link(&mut self.$linked, linker);)*
                }
            )?
        }

        $(
            #[diagnostic::do_not_recommend]
            impl<__Supertype> $crate::Is<__Supertype> for $name
            where
                super::$parent: $crate::Is<__Supertype>,
            {
            }
        )?
        $($(impl $crate::Is<super::$supertype> for $name {})*)?
        $crate::__implement!(entity $($traits)? for $name $($field)*);
    };
}
