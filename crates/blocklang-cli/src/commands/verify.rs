use crate::context::Context;
use crate::input::InputFlags;
use crate::report::{Answer, Report, counted, grouped};
use blocklang::Result;
use blocklang::format::{self, Format, ReadOptions, Source};
use blocklang::minimize::{self, Certificate, Verification};
use serde_json::json;
use std::ffi::OsString;
use std::path::PathBuf;

/// Check that an NFA has a language, and a certificate's lower bound
///
/// The exit status is 1 if the languages differ or the certificate is false.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  blocklang nfa words.txt -o nfa.fado --certificate proof.json
  blocklang verify words.txt nfa.fado --certificate proof.json
  blocklang verify 'regex:(a|b){4}' other-tool.mata")]
pub struct Args {
    #[arg(help = super::INPUT)]
    input: OsString,
    /// The automaton: a fado, mata, att or jflap file
    nfa_file: OsString,
    /// Also check this certificate, as `blocklang nfa --certificate` writes it
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// The automaton's format [default: by extension and content]
    #[arg(long, value_name = "FORMAT")]
    nfa_from: Option<Format>,
    #[command(flatten)]
    reading: InputFlags,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Answer> {
        let budget = &context.budget;
        let language = self.reading.read(&self.input, context)?.language;
        let mut options = ReadOptions::default();
        options.format = self.nfa_from;
        let automaton = format::read_automaton(&Source::parse(&self.nfa_file), &options, budget)?;
        let read_certificate = |path: &PathBuf| {
            let text = format::read_text(&Source::parse(path), &ReadOptions::default(), budget)?;
            Certificate::from_json(&text).map_err(|error| error.in_file(path.display()))
        };
        let certificate = self.certificate.as_ref().map(read_certificate).transpose()?;
        let checked = minimize::verify(&language, &automaton, certificate.as_ref(), budget)?;
        report(&checked, certificate.as_ref()).answering(checked.is_valid()).print(context)
    }
}

fn report(checked: &Verification, certificate: Option<&Certificate>) -> Report {
    let json = json!({
        "equal": checked.equal,
        "states": checked.states,
        "checked_lower_bound": checked.checked_lower_bound,
        "minimal": checked.is_minimal(),
    });
    let nfa = format!("the NFA of {}", counted(checked.states, "state"));
    let text = match &checked.witness {
        None => format!("equal: {nfa} accepts exactly the language"),
        Some(word) if checked.witness_accepted => {
            format!("not equal: {nfa} accepts {word:?}, which is not in the language")
        }
        Some(word) => format!("not equal: {nfa} rejects {word:?}, which is in the language"),
    };
    let mut report = Report::new(text, json);
    if let Some(word) = &checked.witness {
        report.json["witness"] = json!(word);
    }
    let Some(claimed) = certificate.map(Certificate::lower_bound) else { return report };
    report.json["claimed_lower_bound"] = json!(claimed);
    report.json["certificate_valid"] = json!(checked.flaw.is_none());
    if let Some(flaw) = &checked.flaw {
        report.json["flaw"] = json!(flaw);
        report.line(format!("the certificate is false: {flaw}"));
        return report;
    }
    let bound = counted(checked.checked_lower_bound, "state");
    let conclusion = if checked.is_minimal() { ", so this one is minimal" } else { "" };
    report.line(format!("checked: every NFA of the language has at least {bound}{conclusion}"));
    if claimed > checked.checked_lower_bound {
        report.line(format!(
            "not checked: the certificate's bound of {} rests on search; \
             `blocklang nfa --dimacs FILE` writes it as a formula",
            grouped(claimed)
        ));
    }
    report
}
