//! A local chain in anvil, for tests that need JSON-RPC.

use crate::tools;
use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Stdio};

/// An anvil that listens on a free port of 127.0.0.1, and is stopped when this is dropped.
#[derive(Debug)]
pub struct Anvil {
    child: Child,
    url: String,
}

impl Anvil {
    /// The first of anvil's funded accounts. It is unlocked, so `eth_sendTransaction` takes it.
    pub const ACCOUNT: &str = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";

    /// Starts an empty chain, and returns once it takes requests.
    pub fn start() -> Self {
        let child = Command::new(tools::anvil())
            .args(["--host", "127.0.0.1", "--port", "0", "--color", "never"])
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .spawn()
            .expect("anvil starts");
        let mut anvil = Self { child, url: String::new() };
        let mut output = BufReader::new(anvil.child.stdout.take().expect("it is piped"));
        let mut lines = (&mut output).lines().map_while(Result::ok);
        let address = lines.find_map(|line| line.strip_prefix("Listening on ").map(String::from));
        anvil.url = format!("http://{}", address.expect("anvil says where it listens").trim());
        // anvil logs each request, and would block on a full pipe.
        std::thread::spawn(move || io::copy(&mut output, &mut io::sink()));
        anvil
    }

    /// `http://127.0.0.1:PORT`.
    pub fn url(&self) -> &str {
        &self.url
    }
}

impl Drop for Anvil {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
