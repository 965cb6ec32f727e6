//! Sugars over a stepper that runs in another process, with the whole command line of `resugar`:
//!
//! `cargo run --example black_box_process -- trace -e '(And (Or #t #f) (And #f #t))'`
//!
//! The child reads one term a line. It answers each with one line: the next term, or `error: ` and
//! why there is none. `STEPPER` is its shell command, as in `STEPPER='exec python3 step.py'`.
//! By default this program starts a copy of itself, which steps with `resugar::Lambda`.

use resugar::{Fault, Halt, Lambda, Language, Term};
use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitCode, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;
use std::{env, thread};

const PATIENCE: Duration = Duration::from_secs(5);
const LONGEST_ANSWER: u64 = 16 << 20;

resugar::language! {
    struct Core;

    form (if t1 t2 t3);
    form (let (x t1) t2) binds x in t2;
    #[shown] form (+ t1 t2);
    #[shown] form (< t1 t2);

    value b:bool;
    value n:int;

    stepper { step } probe (+ 0 0);
}

resugar::sugar! {
    struct Logic extends Core;

    (And t1 t2) => (if t1 t2 #f);
    (Or t1 t2) => (if t1 #t t2);
    (Double t) => (let (x t) (+ x x));
}

/// `Fault::new` says that the term is stuck, and `Fault::broken` that the stepper is at fault.
fn step(term: &Term) -> Result<Term, Fault> {
    thread_local! {
        static PROCESS: RefCell<Option<Process>> = const { RefCell::new(None) };
    }
    // A child that has failed is dropped, so that a late answer is never taken for the next one.
    let mut process = PROCESS.take().map_or_else(Process::start, Ok).map_err(Fault::broken)?;
    let line = process.ask(term).map_err(Fault::broken)?;
    let answer = match line.strip_prefix("error: ") {
        Some(reason) => Err(Fault::new(reason)),
        None => Ok(line.parse().map_err(|error| {
            Fault::broken(format!("its answer {} is no term: {error}", Term::from(&*line).brief()))
        })?),
    };
    PROCESS.set(Some(process));
    answer
}

/// A thread does the reading and writing, since either may block for ever.
struct Process {
    child: Child,
    questions: Sender<String>,
    answers: Receiver<io::Result<String>>,
}

impl Process {
    fn start() -> Result<Process, String> {
        let mut command = command().map_err(|error| format!("it cannot be found: {error}"))?;
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = started.map_err(|error| format!("{command:?} cannot start: {error}"))?;
        let pipes = child.stdin.take().zip(child.stdout.take().map(BufReader::new));
        let (mut input, mut output) = pipes.ok_or("it has no pipes")?;
        let ((questions, asked), (answered, answers)) = (mpsc::channel(), mpsc::channel());
        thread::spawn(move || {
            asked.iter().try_for_each(|line| answered.send(exchange(line, &mut input, &mut output)))
        });
        Ok(Process { child, questions, answers })
    }

    fn ask(&mut self, term: &Term) -> Result<String, String> {
        self.questions.send(format!("{term}\n")).map_err(|error| error.to_string())?;
        match self.answers.recv_timeout(PATIENCE) {
            Ok(Ok(line)) => Ok(line),
            Ok(Err(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Err(format!("its answer is unreadable: {error}"))
            }
            Ok(Err(_)) => Err(self.how_it_ended()),
            Err(_) => Err(format!("it gave no answer in {PATIENCE:?}")),
        }
    }

    /// A child's pipes close a moment before its status is known.
    fn how_it_ended(&mut self) -> String {
        for _ in 0..100 {
            if let Ok(Some(status)) = self.child.try_wait() {
                return format!("it ended without an answer ({status})");
            }
            thread::sleep(PATIENCE / 100);
        }
        "it closed a pipe without an answer".to_owned()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn command() -> io::Result<Command> {
    let (program, arguments) = match env::var_os("STEPPER").filter(|line| !line.is_empty()) {
        Some(line) => ("sh".into(), vec!["-c".into(), line]),
        None => (env::current_exe()?, vec!["--serve".into()]),
    };
    let mut command = Command::new(program);
    command.args(arguments);
    Ok(command)
}

fn exchange(
    question: String,
    input: &mut ChildStdin,
    output: &mut BufReader<ChildStdout>,
) -> io::Result<String> {
    input.write_all(question.as_bytes())?;
    let (mut line, mut output) = (String::new(), output.take(LONGEST_ANSWER));
    output.read_line(&mut line)?;
    match output.limit() {
        _ if line.ends_with('\n') => Ok(line.trim_end().to_owned()),
        0 => Err(io::Error::new(io::ErrorKind::InvalidData, "the line does not end")),
        _ => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}

/// The default child.
fn serve() -> io::Result<()> {
    for line in io::stdin().lines() {
        let answer = match Lambda::parse(&line?).map(|program| program.step()) {
            Ok(Ok(Some(step))) => step.to_string(),
            Ok(Ok(None)) => "error: a value has no step".to_owned(),
            Ok(Err(Halt::Stuck(stuck))) => format!("error: {}", stuck.reason),
            Ok(Err(halt)) => format!("error: {halt}"),
            Err(error) => format!("error: {}", error.message()),
        };
        writeln!(io::stdout(), "{answer}")?;
    }
    Ok(())
}

fn main() -> ExitCode {
    if env::args_os().nth(1).is_some_and(|argument| argument == "--serve") {
        return serve().map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS);
    }
    resugar::cli::main::<Logic>()
}
