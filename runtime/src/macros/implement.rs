//! The standard traits of generated types.

/// The traits that an `implements` clause names. Bindings of the first release have no such clause,
/// and may have implemented or derived these traits themselves.
#[doc(hidden)]
#[macro_export]
macro_rules! __implement {
    (entity for $($names:ident)*) => {};
    (entity [Debug, Clone, PartialEq] for $name:ident $($field:ident)*) => {
        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::support::debug_entity(self, stringify!($name $($field)*), f)
            }
        }

        impl ::core::clone::Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                $crate::support::clone_entity(self)
            }
        }

        impl ::core::cmp::PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::support::entities_equal(self, other)
            }
        }
    };
    (AsRef<str> for $name:ident) => {
        impl ::core::convert::AsRef<str> for $name {
            #[inline]
            fn as_ref(&self) -> &str {
                &self.0
            }
        }
    };
    (Into<String> for $name:ident) => {
        impl ::core::convert::From<$name> for ::std::string::String {
            #[inline]
            fn from(text: $name) -> Self {
                text.0.into()
            }
        }
    };
    (PartialEq<str> for $name:ident) => {
        impl ::core::cmp::PartialEq<str> for $name {
            #[inline]
            fn eq(&self, other: &str) -> bool {
                self.0 == *other
            }
        }

        impl ::core::cmp::PartialEq<&str> for $name {
            #[inline]
            fn eq(&self, other: &&str) -> bool {
                self.0 == *other
            }
        }
    };
    (FromStr for $name:ident) => {
        impl ::core::str::FromStr for $name {
            type Err = $crate::Error;

            #[inline]
            fn from_str(text: &str) -> ::core::result::Result<Self, $crate::Error> {
                $crate::support::parse_item(text)
            }
        }
    };
    (select for $name:ident $entities:tt $types:tt) => {};
    (select [From] for $name:ident [] [$($ty:ident)*]) => {$(
        impl ::core::convert::From<super::$ty> for $name {
            #[inline]
            fn from(value: super::$ty) -> Self {
                $name::$ty(value)
            }
        }
    )*};
    (select [From] for $name:ident $entities:tt $types:tt) => {
        impl<__Entity: $crate::Is<$name>> ::core::convert::From<$crate::Ref<__Entity>> for $name {
            fn from(reference: $crate::Ref<__Entity>) -> Self {
                $crate::support::select::holding(reference)
            }
        }

        $crate::__implement!(select [From] for $name [] $types);
    };
}
