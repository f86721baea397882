//! An automaton as one JSON object.

use super::export::Export;
use crate::Result;
use serde_json::json;
use std::io::Write;

pub(in crate::format) fn write(export: &Export, out: &mut dyn Write) -> Result<()> {
    let automaton = &*export.automaton;
    let letters: Vec<String> =
        automaton.alphabet().letters().iter().map(|letter| json!(letter).to_string()).collect();
    write!(
        out,
        r#"{{"alphabet":[{}],"length":{},"deterministic":{},"states":{},"ranks":{},"initial":{},"final":{},"transitions":["#,
        letters.join(","),
        json!(export.length),
        automaton.is_deterministic(),
        automaton.states(),
        json!(automaton.ranks()),
        json!(automaton.initials()),
        json!(automaton.finals()),
    )?;
    for (at, &(from, letter, to)) in automaton.transitions().iter().enumerate() {
        let (comma, letter) = (
            if at > 0 { "," } else { "" },
            letter.map_or("null", |letter| &letters[letter as usize]),
        );
        write!(out, "{comma}[{from},{letter},{to}]")?;
    }
    Ok(writeln!(out, "]}}")?)
}
