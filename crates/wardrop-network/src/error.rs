//! What is wrong with a model.

use std::fmt;

use crate::{ClassId, LinkId, NodeId, ZoneId};

/// The part of a model that an error is about, so that a reader of files can name the line that it came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// No one part.
    Model,
    /// A node.
    Node(NodeId),
    /// A link.
    Link(LinkId),
    /// A zone.
    Zone(ZoneId),
    /// A class.
    Class(ClassId),
    /// A position in [`Model::turns`](crate::Model::turns).
    Turn(usize),
    /// A position in [`Model::interactions`](crate::Model::interactions).
    Interaction(usize),
}

/// A reason why a model cannot be solved, and how to mend it.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{problem}: {remedy}")]
pub struct ModelError {
    subject: Subject,
    problem: String,
    remedy: &'static str,
}

impl ModelError {
    pub(crate) fn new(subject: Subject, problem: String, remedy: &'static str) -> Self {
        Self { subject, problem, remedy }
    }

    /// The part that is wrong.
    pub fn subject(&self) -> Subject {
        self.subject
    }

    /// What is wrong, with the user's ids and the value.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// What to do about it. Errors of one kind share their remedy.
    pub fn remedy(&self) -> &str {
        self.remedy
    }
}

/// A `main` that returns the error prints this, so it is the message.
impl fmt::Debug for ModelError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
