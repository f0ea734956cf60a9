//! Select-link analyses, as a flag or a keyword asks for them.

use std::str::FromStr;

use serde::Deserialize;
use wardrop_io::LinkSelection;
use wardrop_network::Model;

use super::Error;

/// What a `[[select_link]]` table holds.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SelectLink {
    name: String,
    links: Vec<SelectedLink>,
    #[serde(default)]
    all: bool,
}

/// An id, and the nodes that choose one direction of its road.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct SelectedLink {
    link: String,
    #[serde(alias = "from_node_id")]
    from: Option<String>,
    #[serde(alias = "to_node_id")]
    to: Option<String>,
}

impl FromStr for SelectLink {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, links) = text.split_once('=').ok_or("give a name and link ids, such as bridge=17,18")?;
        let links = links.split(',').map(|id| SelectedLink { link: id.trim().into(), from: None, to: None });
        Ok(Self { name: name.into(), links: links.collect(), all: false })
    }
}

impl SelectLink {
    pub(super) fn resolve(&self, model: &Model) -> Result<LinkSelection, Error> {
        if self.links.is_empty() || self.links.iter().any(|selected| selected.link.is_empty()) {
            return Err(Error::Option(format!(
                "the selection {:?} lacks a link's id: list at least one, and no blank",
                self.name
            )));
        }
        let links = self.links.iter().cloned().map(|SelectedLink { link, from, to }| (link, [from, to]));
        LinkSelection::resolve(model, &self.name, links, self.all).map_err(|error| Error::Option(error.to_string()))
    }
}
