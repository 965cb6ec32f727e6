//! The half that the author runs: compiles the running executable to WebAssembly, and writes the page around it.

use super::Playground;
use crate::export::html::{CONTROLS, STYLE, VIEWER, escaped};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

const TARGET: &str = "wasm32-unknown-unknown";

pub(super) fn main(playground: &Playground) -> ExitCode {
    let mut arguments = env::args_os().skip(1);
    let Some(folder) = arguments.next().filter(|it| !it.as_encoded_bytes().starts_with(b"-"))
    else {
        eprintln!(
            "usage: cargo run -- FOLDER [ARGUMENTS FOR CARGO]\nWrites the playground into FOLDER."
        );
        return ExitCode::from(2);
    };
    let folder = Path::new(&folder);
    match check(playground)
        .and_then(|()| compile(arguments))
        .and_then(|it| write(playground, &it, folder))
    {
        Ok(()) => {
            println!("{}", folder.join("index.html").display());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// A link knows its language by name.
fn check(playground: &Playground) -> Result<(), String> {
    let names = Vec::from_iter(playground.languages.iter().map(|language| &language.name));
    match (0..names.len()).find(|&index| names[..index].contains(&names[index])) {
        Some(index) => Err(format!("the playground has two languages named `{}`", names[index])),
        None if names.is_empty() => Err("the playground has no language".into()),
        None => Ok(()),
    }
}

/// The WebAssembly module of the executable that is running.
fn compile(arguments: impl Iterator<Item = OsString>) -> Result<Vec<u8>, String> {
    let cargo = env::var_os("PLAYGROUND_CARGO").or_else(|| env::var_os("CARGO"));
    let (cargo, manifest) = cargo
        .zip(env::var_os("CARGO_MANIFEST_PATH"))
        .ok_or("start this with `cargo run`, since it compiles its own source again")?;
    let this = env::current_exe().map_err(|error| error.to_string())?;
    let is_example = this.parent().is_some_and(|folder| folder.ends_with("examples"));
    let done = Command::new(&cargo)
        .args([
            "rustc",
            "--release",
            "--target",
            TARGET,
            "--message-format=json-render-diagnostics",
        ])
        .arg("--manifest-path")
        .arg(manifest)
        .arg(if is_example { "--example" } else { "--bin" })
        .args(this.file_stem())
        .args(arguments)
        .args(["--", "-Cstrip=symbols"])
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run {}: {error}", cargo.display()))?;
    let messages = serde_json::Deserializer::from_slice(&done.stdout).into_iter::<Value>();
    let modules = messages.flatten().filter_map(|it| it["executable"].as_str().map(PathBuf::from));
    let module = modules.last().filter(|_| done.status.success()).ok_or(format!(
        "the build for WebAssembly failed; if the target is missing, run `rustup target add {TARGET}`"
    ))?;
    fs::read(&module).map_err(|error| format!("cannot read {}: {error}", module.display()))
}

fn write(playground: &Playground, module: &[u8], folder: &Path) -> Result<(), String> {
    let seconds = playground.limits.time.map(|time| time.as_secs_f64());
    let offer = json!({ "languages": playground.languages, "seconds": seconds });
    let title = escaped(&playground.title);
    let script = [
        VIEWER,
        &format!("const OFFER = {offer};\n"),
        include_str!("page/worker.js"),
        include_str!("page/editor.js"),
        include_str!("page/playground.js"),
    ];
    let files = [
        (
            "index.html",
            format!(include_str!("page/index.html"), title = title, controls = CONTROLS),
        ),
        ("playground.css", [STYLE, include_str!("page/playground.css")].concat()),
        ("playground.js", script.join("\n")),
        // A page that is opened from a disk may load a script, but may not fetch a `.wasm` file.
        ("module.js", format!("start(\"{}\");\n", BASE64_STANDARD.encode(module))),
    ];
    fs::create_dir_all(folder)
        .and_then(|()| files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text)))
        .map_err(|error| format!("cannot write to {}: {error}", folder.display()))
}
