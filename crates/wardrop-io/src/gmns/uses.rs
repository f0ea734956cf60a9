//! The uses that links admit.

use std::collections::{HashMap, HashSet};

use wardrop_network::Link;

use super::Folder;
use crate::error::Result;
use crate::log::Log;
use crate::text::Table;
use crate::{ReadOptions, limits};

/// The names in a cell, in lower case.
pub(super) fn split_uses(cell: &str) -> impl Iterator<Item = String> {
    let names =
        cell.split([',', ';', '|']).map(|name| name.trim_matches(|c: char| c.is_whitespace() || "[]{}'\"".contains(c)));
    names.filter(|name| !name.is_empty()).map(str::to_lowercase)
}

/// The members of each group in `use_group.csv`.
#[derive(Default)]
pub(crate) struct Groups(HashMap<String, Vec<String>>);

impl Groups {
    pub(super) fn read(folder: &Folder, options: &ReadOptions, log: &mut Log) -> Result<Self> {
        let mut groups = Self::default();
        let Some(path) = folder.table("use_group") else { return Ok(groups) };
        let fields = [&["use_group"][..], &["uses"]];
        let mut table = Table::open(&path, &fields, options)?;
        let ([group, uses], mut count) = (fields.map(|names| table.column(names, log)), 0);
        while table.next_row(log)? {
            if let Some(name) = table.id(&group, log) {
                let members: Vec<String> = split_uses(table.text(&uses).unwrap_or("")).collect();
                count += members.len();
                limits::USES.check(count, || table.place())?;
                groups.0.entry(name.to_lowercase()).or_default().extend(members);
            }
        }
        Ok(groups)
    }

    /// Gives a link the uses of a cell. One that says `closed` or `none` closes it.
    pub(crate) fn restrict(&self, link: &mut Link, cell: &str) {
        link.allowed_uses = self.expand(cell);
        if matches!(&link.allowed_uses[..], [only] if only == "closed" || only == "none") {
            (link.closed, link.allowed_uses) = (true, Vec::new());
        }
    }

    /// The uses of a cell, with the members of its groups. A cell that says `all` has none, as a blank one has.
    pub(crate) fn expand(&self, cell: &str) -> Vec<String> {
        let (mut pending, mut uses, mut seen) = (split_uses(cell).collect::<Vec<_>>(), Vec::new(), HashSet::new());
        pending.reverse();
        while let Some(name) = pending.pop() {
            if name == "all" {
                return Vec::new();
            }
            if seen.insert(name.clone()) {
                pending.extend(self.0.get(&name).into_iter().flatten().rev().cloned());
                uses.push(name);
            }
        }
        uses
    }
}
