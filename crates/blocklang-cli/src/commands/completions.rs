use crate::context::Context;
use crate::report::Answer;
use blocklang::Result;
use std::io::Write;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  blocklang completions bash > ~/.local/share/bash-completion/completions/blocklang
  blocklang completions fish > ~/.config/fish/completions/blocklang.fish")]
pub struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self, mut whole: clap::Command, context: &Context) -> Result<Answer> {
        // The generator panics when it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut whole, "blocklang", &mut script);
        let mut out = context.stdout();
        out.write_all(&script)?;
        out.flush()?;
        Ok(Answer::Yes)
    }
}
