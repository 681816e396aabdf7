//! Replies and feeds, from bytes and to bytes.
//!
//! The server renders one tree as JSON or as XML, and is loose about types in both: ids are numbers
//! or strings, and an empty element is false, null or an empty list. So a reply type does not ask
//! for a shape. It implements [`Wire`], which says what it makes of the shape that came.

mod decode;
mod feed;
mod read;
mod scalars;
mod xml_reader;
mod xml_writer;

pub use decode::decode;
pub(crate) use decode::{decode_tree, from_tree};
pub(crate) use feed::{WireEntry, feed_to_json};
pub use read::{Gather, Key, Read, Shape, Wire};
pub use serde;
pub(crate) use xml_writer::feed_to_xml;

/// The format of replies and feeds. Both give the same typed values.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// JSON, the service's default.
    #[default]
    Json,
    /// XML.
    Xml,
}

/// Declares the objects of a reply: `field: Type = "name" | "other spelling" => reader`.
///
/// Unknown fields are skipped. A field may be missing if its type has a value for that
/// ([`Wire::absent`]). The reader, a [`Gather`], is for lists that come in several layouts.
#[macro_export]
macro_rules! reply {
    (@reader $type:ty) => { ::std::marker::PhantomData::<$crate::wire::Read<$type>> };
    (@reader $type:ty, $reader:expr) => { $reader };
    ($($(#[$meta:meta])* $vis:vis struct $name:ident {
        $($(#[$doc:meta])* $field:ident: $type:ty = $($key:literal)|+ $(=> $reader:expr)?,)+
    })+) => {$(
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq, Eq)]
        #[non_exhaustive]
        $vis struct $name {
            $($(#[$doc])* $vis $field: $type,)+
        }

        #[doc(hidden)]
        impl $crate::wire::Wire for $name {
            const SHAPE: $crate::wire::Shape = $crate::wire::Shape::Object;

            fn from_map<'de, A: $crate::wire::serde::de::MapAccess<'de>>(
                mut map: A,
            ) -> ::std::result::Result<Self, A::Error> {
                use $crate::wire::{Key, Wire, serde::de::{Error, IgnoredAny}};
                $(let mut $field: Option<$type> = None;)+
                while let Some(Key(key)) = map.next_key()? {
                    match &*key {
                        $($($key)|+ => {
                            let reader = $crate::reply!(@reader $type $(, $reader)?);
                            $field = Some(map.next_value_seed(reader)?.0);
                        })+
                        _ => map.next_value::<IgnoredAny>().map(drop)?,
                    }
                }
                Ok(Self {$(
                    $field: $field
                        .or_else(Wire::absent)
                        .ok_or_else(|| A::Error::missing_field([$($key),+][0]))?,
                )+})
            }
        }
    )+};
}

/// Lets open enums stand in a [`reply!`].
#[macro_export]
macro_rules! words {
    ($($name:ty),+) => {$(
        #[doc(hidden)]
        impl $crate::wire::Wire for $name {
            fn from_text(text: &str) -> Option<Self> {
                Some(Self::from(text.trim()))
            }
        }
    )+};
}
