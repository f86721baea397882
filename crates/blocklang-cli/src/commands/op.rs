use crate::context::{Context, parse_seconds};
use crate::input::InputFlags;
use crate::output::OutputFlags;
use crate::report::{Answer, Report, counted, grouped};
use blocklang::complexity::{nsc_bound, sc_bound};
use blocklang::format::{Input, Subject};
use blocklang::minimize::{self, MinimalNfa};
use blocklang::{Error, ErrorKind, Operand, Operation, Outcome, Result};
use serde_json::json;
use std::ffi::OsString;
use std::time::Duration;

/// Apply an operation, and set the result's size beside the paper's bound
#[derive(clap::Args)]
#[command(after_help = "\
Operands:
  union, intersection, difference, xor, concat                 A B
  add, remove, quotient                                        A WORD
  reverse, block-complement, star, plus, stencil, complement   A

Examples:
  blocklang op union 'regex:[ac]{4}' 'regex:[bc]{4}'
  blocklang op remove 'regex:[ab]{4}' aaaa --nfa -o nfa.svg
  blocklang op star bits:1011011100011110 --to fado")]
pub struct Args {
    #[arg(value_parser = super::one_of(Operation::ALL, Operation::name))]
    operation: Operation,
    #[arg(help = super::INPUT)]
    a: OsString,
    /// A second input, or a word
    #[arg(value_name = "B|WORD")]
    b: Option<OsString>,
    /// Apply the paper's NFA construction to the operands' minimal NFAs
    #[arg(long)]
    nfa: bool,
    /// With --nfa, the time for minimising each operand
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds, requires = "nfa")]
    time_limit: Duration,
    #[command(flatten)]
    reading: InputFlags,
    #[command(flatten)]
    writing: OutputFlags,
}

impl Args {
    pub fn run(mut self, context: &Context) -> Result<Answer> {
        let (first, second) = match &self.b {
            Some(b) if self.operation.takes_language() => {
                self.reading.read_pair(&self.a, b, context).map(|(a, b)| (a, Some(b)))?
            }
            _ => (self.reading.read(&self.a, context)?, None),
        };
        if let Some(word) =
            self.b.as_ref().and_then(|word| word.to_str()).filter(|_| second.is_none())
        {
            self.b = Some(self.reading.word(word, &first.language).into());
        }
        if self.nfa {
            self.on_nfas(&first, second.as_ref(), context)
        } else {
            self.on_dfas(&first, second.as_ref(), context)
        }
    }

    fn operand<'a, T>(&'a self, second: Option<&'a T>) -> Result<Operand<'a, T>> {
        Ok(match (second, &self.b) {
            (Some(second), _) => Operand::Other(second),
            (None, Some(word)) => Operand::Word(
                word.to_str()
                    .ok_or_else(|| Error::new(ErrorKind::Argument, "the word is not UTF-8"))?,
            ),
            (None, None) => Operand::None,
        })
    }

    fn on_dfas(&self, first: &Input, second: Option<&Input>, context: &Context) -> Result<Answer> {
        let (first, second) = (&first.language, second.map(|second| &second.language));
        let with_bound = |mut report: Report, sc: usize| {
            let widths = |language: &blocklang::Language| {
                language.minimal_dfa(&context.budget).map(|dfa| dfa.widths())
            };
            let bound = sc_bound(
                self.operation,
                &widths(first)?,
                &second.map(widths).transpose()?.unwrap_or_default(),
            );
            self.add_bound(&mut report, sc, bound);
            Ok(report)
        };
        match self.operation.apply(first, self.operand(second)?, &context.budget)? {
            Outcome::Block(result) => {
                self.writing.deliver(Subject::Language(&result), context, || {
                    with_bound(
                        Report::summary(&result, context)?,
                        result.minimal_dfa(&context.budget)?.sc(),
                    )
                })
            }
            Outcome::General(result) => {
                self.writing.deliver(Subject::Automaton(&result), context, || {
                    let sc = result.complete_states();
                    let sink = if sc > result.states() {
                        format!("{} and the sink", grouped(sc - 1))
                    } else {
                        "no sink".to_owned()
                    };
                    with_bound(
                        Report::new(
                            format!("minimal DFA: {} ({sink})", counted(sc, "state")),
                            json!({"sc": sc}),
                        ),
                        sc,
                    )
                })
            }
        }
    }

    fn on_nfas(&self, first: &Input, second: Option<&Input>, context: &Context) -> Result<Answer> {
        let minimise = |input: &Input| {
            let mut options = minimize::Options::default();
            options.start = input.nfa.clone();
            minimize::minimal_nfa(
                &input.language,
                &options,
                &context.budget.clone().with_time_limit(self.time_limit),
            )
        };
        let operands: Vec<MinimalNfa> =
            [Some(first), second].into_iter().flatten().map(minimise).collect::<Result<_>>()?;
        let (alphabet, a, b) =
            (first.language.alphabet(), operands[0].nfa(), operands.get(1).map(MinimalNfa::nfa));
        let outcome =
            self.operation.apply_to_nfa(alphabet, a, self.operand(b)?, &context.budget)?;
        let describe = |operand: &MinimalNfa| {
            format!(
                "{} ({})",
                grouped(operand.states()),
                if operand.is_minimal() { "minimal" } else { "not proven minimal" }
            )
        };
        let text = format!(
            "NFA construction: {}, from {}",
            counted(outcome.states(), "state"),
            operands.iter().map(describe).collect::<Vec<_>>().join(" and ")
        );
        let sizes: Vec<_> = operands
            .iter()
            .map(|operand| json!({"states": operand.states(), "minimal": operand.is_minimal()}))
            .collect();
        let mut report = Report::new(text, json!({"states": outcome.states(), "operands": sizes}));
        self.add_bound(
            &mut report,
            outcome.states(),
            nsc_bound(self.operation, &a.widths(), &b.map(|b| b.widths()).unwrap_or_default()),
        );
        match outcome {
            Outcome::General(result) => {
                self.writing.deliver(Subject::Automaton(&result), context, || Ok(report))
            }
            Outcome::Block(result) => {
                report.json["widths"] = json!(result.widths());
                if !self.writing.is_wanted() {
                    return report.print(context);
                }
                let language = blocklang::Language::from_dfa(
                    alphabet.clone(),
                    result.to_dfa(&context.budget)?,
                )?;
                self.writing.deliver(Subject::Nfa(&language, &result), context, || Ok(report))
            }
        }
    }

    fn add_bound(&self, report: &mut Report, size: usize, bound: Option<u128>) {
        let reached = bound.map(|bound| bound == size as u128);
        report.json["bound"] = json!(bound.map(|bound| bound.to_string()));
        report.json["bound_reached"] = json!(reached);
        report.line(match (bound, self.operation) {
            (Some(bound), _) => format!(
                "the paper's bound for these operands: {}, {}reached",
                grouped(bound),
                if reached == Some(true) { "" } else { "not " }
            ),
            (None, Operation::Difference | Operation::Xor | Operation::Quotient) => {
                format!("the paper has no bound for {}", self.operation)
            }
            (None, _) => {
                "the paper's bound is asymptotic: 2^Θ(√m) for an operand of m states".to_owned()
            }
        });
    }
}
