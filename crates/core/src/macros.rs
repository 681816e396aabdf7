/// Declares an enum of a service's words that keeps the ones it does not know.
///
/// Reading ignores letter case and accepts the spellings after `|`; writing uses the first.
///
/// ```
/// markirovka_core::open_enum! {
///     /// Where an order is.
///     pub enum OrderStatus {
///         /// Codes can be downloaded.
///         Ready = "READY" | "AVAILABLE",
///     }
/// }
/// assert_eq!(OrderStatus::from("available"), OrderStatus::Ready);
/// assert_eq!(OrderStatus::from("NEW").as_str(), "NEW");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! open_enum {
    ($(#[$meta:meta])* $vis:vis enum $name:ident {
        $($(#[$doc:meta])* $variant:ident = $text:literal $(| $alias:literal)*),+ $(,)?
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        $vis enum $name {
            $($(#[$doc])* $variant,)+
            /// A value that this version does not know, as it was written.
            Unknown(String),
        }

        impl $name {
            /// The value as it is written on the wire.
            pub fn as_str(&self) -> &str {
                match self {
                    $(Self::$variant => $text,)+
                    Self::Unknown(text) => text,
                }
            }
        }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                $(if text.eq_ignore_ascii_case($text) $(|| text.eq_ignore_ascii_case($alias))* {
                    return Self::$variant;
                })+
                Self::Unknown(text.to_owned())
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl $crate::__private::serde::Serialize for $name {
            fn serialize<S: $crate::__private::serde::Serializer>(
                &self,
                serializer: S,
            ) -> ::std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str(self.as_str())
            }
        }

        impl<'de> $crate::__private::serde::Deserialize<'de> for $name {
            fn deserialize<D: $crate::__private::serde::Deserializer<'de>>(
                deserializer: D,
            ) -> ::std::result::Result<Self, D::Error> {
                $crate::text::scalar(deserializer, |text| Self::from(text))
            }
        }
    };
}

/// Gives a struct a chainable setter for each of the named `Option` fields.
///
/// ```
/// #[derive(Default)]
/// struct Filter { name: Option<String>, limit: Option<u32> }
/// markirovka_core::setters!(Filter { name: impl Into<String>, limit: u32 });
/// assert_eq!(Filter::default().name("water").limit(5).limit, Some(5));
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! setters {
    ($name:ty { $($field:ident: $type:ty),+ $(,)? }) => {
        impl $name {
            $(
                #[doc = concat!("Sets the field `", stringify!($field), "`.")]
                #[must_use]
                pub fn $field(mut self, $field: $type) -> Self {
                    self.$field = Some($field.into());
                    self
                }
            )+
        }
    };
}

/// Declares a string that only its issuer interprets.
macro_rules! opaque_id {
    ($(#[$meta:meta])* $name:ident) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[serde(transparent)]
        pub struct $name(String);

        impl $name {
            /// Wraps the issuer's text.
            pub fn new(text: impl Into<String>) -> Self {
                Self(text.into())
            }
        }

        $crate::macros::as_text!($name, |this| &this.0);
    };
}

/// Gives a type `as_str`, `AsRef<str>` and `Display`.
macro_rules! as_text {
    ($name:ident, |$this:ident| $text:expr) => {
        impl $name {
            /// The value as text.
            pub fn as_str(&self) -> &str {
                let $this = self;
                $text
            }
        }

        impl AsRef<str> for $name {
            fn as_ref(&self) -> &str {
                self.as_str()
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }
    };
}

pub(crate) use as_text;
pub(crate) use opaque_id;
