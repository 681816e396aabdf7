//! The [`Wire`] trait, and its bridge to serde. Nothing here buffers a value.

use std::{borrow::Cow, fmt, marker::PhantomData};

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess,
    Unexpected, Visitor,
};

/// What a value is meant to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A text or a number.
    Scalar,
    /// True or false.
    Flag,
    /// A list.
    List,
    /// An object.
    Object,
}

impl Shape {
    fn name(self) -> &'static str {
        match self {
            Self::Scalar => "a single well-formed value",
            Self::Flag => "a flag",
            Self::List => "a list",
            Self::Object => "an object",
        }
    }
}

/// A value in a reply. Each method reads one shape; the default refuses it.
pub trait Wire: Sized {
    /// What it is meant to be.
    const SHAPE: Shape = Shape::Scalar;

    /// Its value when it is missing or null.
    fn absent() -> Option<Self> {
        None
    }

    /// Reads a string or an element's text.
    fn from_text(_text: &str) -> Option<Self> {
        None
    }

    /// Reads a whole number.
    fn from_number(number: u64) -> Option<Self> {
        Self::from_text(&number.to_string())
    }

    /// Reads an array or a row of `<item>`s.
    fn from_seq<'de, A: SeqAccess<'de>>(_seq: A) -> Result<Self, A::Error> {
        Err(Error::invalid_type(Unexpected::Seq, &Self::SHAPE.name()))
    }

    /// Reads an object or an element's children.
    fn from_map<'de, A: MapAccess<'de>>(_map: A) -> Result<Self, A::Error> {
        Err(Error::invalid_type(Unexpected::Map, &Self::SHAPE.name()))
    }
}

/// A malformed scalar is `None`, so that it cannot fail a page.
impl<T: Wire> Wire for Option<T> {
    const SHAPE: Shape = T::SHAPE;

    fn absent() -> Option<Self> {
        Some(None)
    }

    fn from_text(text: &str) -> Option<Self> {
        let is_null = text.is_empty() && T::SHAPE == Shape::Scalar;
        Some(if is_null { None } else { T::from_text(text) })
    }

    fn from_number(number: u64) -> Option<Self> {
        Some(T::from_number(number))
    }

    fn from_seq<'de, A: SeqAccess<'de>>(mut seq: A) -> Result<Self, A::Error> {
        if T::SHAPE != Shape::Object {
            return T::from_seq(seq).map(Some);
        }
        // The server writes an empty object as an empty array.
        match seq.next_element::<IgnoredAny>()? {
            None => Ok(None),
            Some(_) => Err(Error::invalid_type(Unexpected::Seq, &T::SHAPE.name())),
        }
    }

    fn from_map<'de, A: MapAccess<'de>>(map: A) -> Result<Self, A::Error> {
        T::from_map(map).map(Some)
    }
}

impl<T: Wire> Wire for Vec<T> {
    const SHAPE: Shape = Shape::List;

    fn absent() -> Option<Self> {
        Some(Self::new())
    }

    fn from_text(text: &str) -> Option<Self> {
        if text.trim().is_empty() { Self::absent() } else { Some(vec![T::from_text(text)?]) }
    }

    fn from_seq<'de, A: SeqAccess<'de>>(mut seq: A) -> Result<Self, A::Error> {
        let mut items = Self::new();
        while let Some(Read(item)) = seq.next_element()? {
            items.push(item);
        }
        Ok(items)
    }
}

/// Makes a [`Wire`] value a serde one.
#[derive(Debug)]
pub struct Read<T>(pub T);

impl<'de, T: Wire> Deserialize<'de> for Read<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyShape(PhantomData)).map(Self)
    }
}

struct AnyShape<T>(PhantomData<T>);

impl<'de, T: Wire> Visitor<'de> for AnyShape<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::SHAPE.name())
    }

    fn visit_unit<E: Error>(self) -> Result<T, E> {
        T::absent().ok_or_else(|| E::invalid_type(Unexpected::Unit, &self))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<T, E> {
        T::from_text(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<T, E> {
        T::from_number(number).ok_or_else(|| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    fn visit_bool<E: Error>(self, flag: bool) -> Result<T, E> {
        self.visit_str(if flag { "true" } else { "false" })
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<T, A::Error> {
        T::from_seq(seq)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        T::from_map(map)
    }
}

/// A field's name, borrowed from the reply where it can be.
#[derive(Debug)]
pub struct Key<'de>(pub Cow<'de, str>);

impl<'de> Deserialize<'de> for Key<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Name)
    }
}

struct Name;

impl<'de> Visitor<'de> for Name {
    type Value = Key<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a field's name")
    }

    fn visit_borrowed_str<E: Error>(self, name: &'de str) -> Result<Key<'de>, E> {
        Ok(Key(name.into()))
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Key<'de>, E> {
        Ok(Key(name.to_owned().into()))
    }
}

/// Reads a list whose items may come alone, in a row, or in nested rows.
#[derive(Debug)]
pub struct Gather<T> {
    column: Option<&'static str>,
    item: PhantomData<T>,
}

impl<T> Gather<T> {
    /// Takes the items as they are.
    pub fn items() -> Self {
        Self { column: None, item: PhantomData }
    }

    /// Takes each item out of the field `name` of the object around it.
    pub fn column(name: &'static str) -> Self {
        Self { column: Some(name), item: PhantomData }
    }

    fn again(&self) -> Self {
        Self { column: self.column, item: PhantomData }
    }
}

impl<'de, T: Wire> DeserializeSeed<'de> for Gather<T> {
    type Value = Read<Vec<T>>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_any(self).map(Read)
    }
}

impl<'de, T: Wire> Visitor<'de> for Gather<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Shape::List.name())
    }

    fn visit_unit<E: Error>(self) -> Result<Vec<T>, E> {
        Ok(Vec::new())
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Vec<T>, E> {
        AnyShape(PhantomData).visit_str(text)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Vec<T>, E> {
        AnyShape(PhantomData).visit_u64(number)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Vec<T>, A::Error> {
        let mut items = Vec::new();
        while let Some(Read(more)) = seq.next_element_seed(self.again())? {
            items.extend(more);
        }
        Ok(items)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Vec<T>, A::Error> {
        let Some(column) = self.column else { return Ok(vec![T::from_map(map)?]) };
        let mut items = Vec::new();
        while let Some(Key(key)) = map.next_key()? {
            if key == column {
                items.extend(map.next_value_seed(self.again())?.0);
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(items)
    }
}
