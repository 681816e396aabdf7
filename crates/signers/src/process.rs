//! Runs a tool, with no shell. Its arguments may hold a PIN, so they reach no error and no log.

use std::process::{Output, Stdio};

use markirovka_core::{Result, SignerFault};
use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWriteExt},
    process::Command,
};

use crate::tool::Tool;

/// More than a signature of the largest document, so that a runaway tool cannot fill the memory.
const MAX_OUTPUT: u64 = 64 << 20;

/// Feeds `input` to `command` and collects its output. The tool is killed at the timeout.
pub(crate) async fn run(tool: &Tool, mut command: Command, input: &[u8]) -> Result<Output> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true);
    let mut child = command.spawn().map_err(|error| {
        let program = command.as_std().get_program().display();
        tool.fault(SignerFault::NotAvailable, format_args!("{program}: {error}"))
    })?;
    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let feed = async {
        // A tool that fails early closes its input, and its output says why.
        if let Some(mut stdin) = stdin {
            drop(stdin.write_all(input).await);
        }
        Ok(())
    };
    let finished = tool.in_time(async {
        let all = tokio::try_join!(feed, read(stdout), read(stderr), child.wait());
        let ((), stdout, stderr, status) =
            all.map_err(|error| tool.fault(SignerFault::Failed, error))?;
        Ok(Output { status, stdout, stderr })
    });
    let finished = finished.await;
    if finished.is_err() {
        drop(child.kill().await);
    }
    finished
}

async fn read(pipe: Option<impl AsyncRead + Unpin>) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if let Some(pipe) = pipe
        && pipe.take(MAX_OUTPUT).read_to_end(&mut bytes).await? as u64 == MAX_OUTPUT
    {
        return Err(std::io::Error::other("its output has no end"));
    }
    Ok(bytes)
}
