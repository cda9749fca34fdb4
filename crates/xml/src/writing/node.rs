//! The XML that a value of the model stands for, before any spelling is chosen.

use punchcut_model::{Dict, Name, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {
    Absent,
    Text(String),
    Number(f64),
    /// A number, and the default at which it may be left out.
    Defaulted(f64, f64),
    CodePoint(u32),
}

impl Scalar {
    pub fn is_implied(&self) -> bool {
        matches!(self, Self::Absent) || matches!(self, Self::Defaulted(a, b) if a == b)
    }
}

impl From<f64> for Scalar {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl<T: AsRef<str> + ?Sized> From<&T> for Scalar {
    fn from(text: &T) -> Self {
        Self::Text(text.as_ref().to_owned())
    }
}

impl<T: Into<Scalar>> From<Option<T>> for Scalar {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Absent, Into::into)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Children(Vec<Node>),
    Text(String),
    Integer(i64),
    /// The bits of the number, so that one that is not a number equals itself.
    Real(u64),
    Data(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub name: &'static str,
    /// Which siblings this one is compared with: its key in a `<dict>`, and otherwise its name.
    pub class: Name,
    /// Nodes of one kind list the same attributes, in the usual order.
    pub attributes: Vec<(&'static str, Scalar)>,
    pub content: Content,
    /// Whether the node says nothing when it is empty, and is not written then.
    pub is_optional: bool,
}

impl Node {
    pub fn new(name: &'static str) -> Self {
        let (class, content) = (Name::new_static(name), Content::Children(Vec::new()));
        Self { name, class, attributes: Vec::new(), content, is_optional: false }
    }

    pub fn optional(name: &'static str) -> Self {
        Self { is_optional: true, ..Self::new(name) }
    }

    pub fn text(name: &'static str, text: &str) -> Self {
        Self { content: Content::Text(text.to_owned()), ..Self::new(name) }
    }

    pub fn class(self, class: impl Into<Name>) -> Self {
        Self { class: class.into(), ..self }
    }

    pub fn set(mut self, name: &'static str, value: impl Into<Scalar>) -> Self {
        self.attributes.push((name, value.into()));
        self
    }

    pub fn with(mut self, more: impl IntoIterator<Item = Node>) -> Self {
        if let Content::Children(children) = &mut self.content {
            children.extend(more);
        }
        self
    }

    pub fn children(&self) -> &[Node] {
        match &self.content {
            Content::Children(children) => children,
            _ => &[],
        }
    }

    pub fn is_omitted(&self) -> bool {
        self.is_optional
            && self.attributes.iter().all(|(_, value)| value.is_implied())
            && self.children().iter().all(Node::is_omitted)
    }

    /// Whether two nodes differ by no more than the noise of arithmetic in their attributes.
    pub fn resembles(&self, other: &Node) -> bool {
        let same_value = |(a, b): (&(_, Scalar), &(_, Scalar))| match (&a.1, &b.1) {
            (
                Scalar::Number(a) | Scalar::Defaulted(a, _),
                Scalar::Number(b) | Scalar::Defaulted(b, _),
            ) => (a - b).abs() <= 2.0 * super::number::NOISE,
            (a, b) => a == b,
        };
        let same_content = match (&self.content, &other.content) {
            (Content::Children(a), Content::Children(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.resembles(b))
            }
            // A file that spells whole numbers as reals keeps doing so.
            (Content::Integer(a), Content::Real(b)) | (Content::Real(b), Content::Integer(a)) => {
                *a as f64 == f64::from_bits(*b)
            }
            (a, b) => a == b,
        };
        same_content
            && self.class == other.class
            && (self.name == other.name || !matches!(self.content, Content::Children(_)))
            && self.attributes.iter().zip(&other.attributes).all(same_value)
    }

    /// A `<dict>` of these entries, sorted by key.
    pub fn dict<'a>(entries: impl IntoIterator<Item = (&'a Name, Node)>) -> Self {
        let mut children: Vec<_> =
            entries.into_iter().map(|(key, node)| node.class(key.clone())).collect();
        children.sort_by(|a, b| a.class.cmp(&b.class));
        Self::new("dict").with(children)
    }

    pub fn array(items: impl IntoIterator<Item = Node>) -> Self {
        Self::new("array").with(items.into_iter().map(|item| item.class("")))
    }

    pub fn strings<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> Self {
        Self::array(items.into_iter().map(|item| Self::text("string", item.as_ref())))
    }

    /// A whole property list file.
    pub fn plist(content: Node) -> Self {
        Self::new("plist").set("version", "1.0").with([content])
    }

    /// A `<lib>`, unless there is nothing in it.
    pub fn lib(lib: &Dict) -> Option<Self> {
        (!lib.is_empty()).then(|| Self::new("lib").with([lib.into()]))
    }
}

impl From<&Dict> for Node {
    fn from(dict: &Dict) -> Self {
        Self::dict(dict.iter().map(|(key, value)| (key, value.into())))
    }
}

impl From<&Value> for Node {
    fn from(value: &Value) -> Self {
        let leaf = |name, content| Self { content, ..Self::new(name) };
        match value {
            Value::String(text) => Self::text("string", text),
            Value::Integer(number) => leaf("integer", Content::Integer(*number)),
            Value::Real(number) => leaf("real", Content::Real(number.to_bits())),
            Value::Bool(flag) => Self::new(if *flag { "true" } else { "false" }),
            Value::Date(date) => Self::text("date", date),
            Value::Data(bytes) => leaf("data", Content::Data(bytes.clone())),
            Value::Array(items) => Self::array(items.iter().map(Self::from)),
            Value::Dict(dict) => dict.into(),
        }
    }
}
