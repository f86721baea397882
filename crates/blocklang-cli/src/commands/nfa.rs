use crate::chart;
use crate::context::{Context, parse_seconds};
use crate::input::InputFlags;
use crate::output::OutputFlags;
use crate::report::{Answer, Report, counted, grouped};
use blocklang::format::{self, Format, Subject, WriteOptions, replace_file};
use blocklang::minimize::{self, Method, MinimalNfa, Options};
use blocklang::{Budget, Language, Result};
use clap::builder::{PathBufValueParser, TypedValueParser};
use serde_json::json;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

/// Find a smallest NFA, with a proven lower bound
///
/// Out of time, or on Ctrl-C, the best NFA so far is written and the exit status is 0.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  blocklang nfa bits:1011011100011110
  blocklang nfa words.txt -o nfa.fado --certificate proof.json
  blocklang nfa barcodes.txt --time-limit 60 --json
  blocklang nfa genome.fa --kmers 31 --method quick")]
pub struct Args {
    #[arg(help = super::INPUT)]
    input: OsString,
    /// exact; rank-cover, the paper's Algorithm 3, an upper bound; or quick, with no search
    #[arg(long, default_value_t)]
    method: Method,
    /// Stop after this long; inf runs until there is a proof
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    time_limit: Duration,
    /// Write the evidence for the lower bound as JSON, for `blocklang verify`
    #[arg(long, value_name = "FILE", value_parser = writable_file())]
    certificate: Option<PathBuf>,
    /// Write a formula that is unsatisfiable if the bounds that rest on search hold
    #[arg(long, value_name = "FILE", value_parser = writable_file())]
    dimacs: Option<PathBuf>,
    #[command(flatten)]
    reading: InputFlags,
    #[command(flatten)]
    writing: OutputFlags,
}

/// Refuses a path as it is parsed, so that no long search ends in a typing error.
pub fn writable_file() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        let mut any_extension = WriteOptions::default();
        any_extension.format = Some(Format::Json);
        format::check_output(&path, &any_extension).map(|()| path)
    })
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Answer> {
        let budget = context.budget.clone().with_time_limit(self.time_limit);
        let input = self.reading.read(&self.input, context)?;
        let language = &input.language;
        language.minimal_dfa(&context.budget)?;
        let mut options = Options::default();
        (options.method, options.start) = (self.method, input.nfa);
        context.finish_on_interrupt();
        let result = minimize::minimal_nfa(language, &options, &budget)?;

        if self.method == Method::RankCover && !result.ran_to_the_end() {
            context.warn("rank-cover was cut short by time, memory or too many candidates, so this may not be the size that Algorithm 3 gives");
        }

        // The NFA is delivered even if the evidence cannot be written.
        let evidence = self.write_evidence(&result, &context.output_budget());
        let report = || self.report(language, &result, context);
        let answer = self.writing.deliver(Subject::Nfa(language, result.nfa()), context, report);
        evidence.and(answer)
    }

    fn write_evidence(&self, result: &MinimalNfa, budget: &Budget) -> Result<()> {
        if let Some(path) = &self.certificate {
            let json = result.certificate(budget)?.to_json();
            replace_file(path, |out| Ok(writeln!(out, "{json}")?))?;
        }
        if let Some(path) = &self.dimacs {
            replace_file(path, |out| result.write_dimacs(out, budget))?;
        }
        Ok(())
    }

    fn report(
        &self,
        language: &Language,
        result: &MinimalNfa,
        context: &Context,
    ) -> Result<Report> {
        let (nfa, dfa) = (result.nfa(), language.minimal_dfa(&context.output_budget())?);
        let checkable: usize = result.ranks().iter().map(|rank| rank.fooling_set).sum();
        let json = json!({
            "states": result.states(),
            "widths": nfa.widths(),
            "lower_bound": result.lower_bound(),
            "minimal": result.is_minimal(),
            "edges": nfa.edge_count(),
            "method": self.method.to_string(),
            "sc": dfa.sc(),
            "rank_bounds": result.ranks().iter().map(|rank| rank.lower_bound).collect::<Vec<_>>(),
            "fooling_bound": checkable,
        });
        if context.json {
            return Ok(Report::new("", json));
        }
        let mut report = Report::new(Report::outline(language).text, json);
        let size =
            format!("{}, {}", counted(result.states(), "state"), counted(nfa.edge_count(), "edge"));
        let bound = grouped(result.lower_bound());
        report.line(if result.is_minimal() {
            format!("minimal NFA: {size}, proven minimal")
        } else {
            format!("NFA: {size}; at least {bound} states are needed ({})", self.why_open(context))
        });
        report.line(format!(
            "minimal DFA: {} ({} and the sink)",
            counted(dfa.sc(), "state"),
            grouped(dfa.sc() - 1)
        ));
        if !nfa.is_empty() {
            report.line(ranks(result, &dfa.widths()));
        }
        for joint in result.joint_bounds() {
            let (low, high, states) =
                (joint.ranks.start(), joint.ranks.end(), grouped(joint.lower_bound));
            report.line(format!("ranks {high} to {low} need {states} states together (SAT)"));
        }
        if checkable < result.lower_bound() {
            let checkable = grouped(checkable);
            report.line(format!(
                "fooling sets prove {checkable} of the {bound}; the rest is by search (--dimacs)"
            ));
        }
        Ok(report)
    }

    fn why_open(&self, context: &Context) -> &'static str {
        match self.method {
            _ if context.budget.is_cancelled() => "interrupted",
            Method::Exact => "out of time; raise --time-limit",
            _ => "an upper bound; try --method exact",
        }
    }
}

fn ranks(result: &MinimalNfa, dfa_widths: &[usize]) -> String {
    let widths = result.nfa().widths();
    let widest = chart::widest_rank(&widths);
    let header = ["DFA", "NFA", "at least", "proved by", ""];
    chart::rank_table(&header, widths.len() - 1, widest, |rank| {
        let evidence = &result.ranks()[rank];
        vec![
            grouped(dfa_widths[rank]),
            grouped(widths[rank]),
            grouped(evidence.lower_bound),
            evidence.proof.to_string(),
            chart::bar(widths[rank], widths[widest]),
        ]
    })
}
