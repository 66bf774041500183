//! `cargo xtask`: checks, benchmarks and packaging that drive the real binaries.

use std::env;
use std::process::ExitCode;

use xtask::{bench, bench_grader, bench_run, bench_tools, dist, roundtrip, site};

const USAGE: &str = "Usage: cargo xtask COMMAND

  roundtrip [PATH...]           put texts through every tool and back; see roundtrip --help
  bench [FILE...]               time the library beside its peers; see bench --help
  bench-tools FILE [MIB...]     time the tools beside cat, pigz and igzip, on FILE repeated to each size
  bench-grader FILE             time huffgrade beside diff, on 1,000 submissions of FILE's code
  bench-run                     time huffgrade --run java beside bare javac and java, on 100 submissions
  site                          build the students' page, target/site/index.html
  dist [--debug] [--target T]   build an archive with binaries, man pages, completions and that page";

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let command = arguments.first().and_then(|command| command.to_str());
    let result = match (command, arguments.get(1..).unwrap_or_default()) {
        (Some("roundtrip"), [flag]) if flag == "--help" || flag == "-h" => {
            println!("{}", roundtrip::USAGE);
            Ok(())
        }
        (Some("roundtrip"), paths) => roundtrip::run(paths),
        (Some("bench"), arguments) => bench(arguments),
        (Some("bench-tools"), [file, sizes @ ..]) => bench_tools::run(file.as_ref(), sizes),
        (Some("bench-grader"), [file]) => bench_grader::run(file.as_ref()),
        (Some("bench-run"), []) => bench_run::run(),
        (Some("site"), []) => site::run(),
        (Some("dist"), []) => dist::run(None, true),
        (Some("dist"), [debug]) if debug == "--debug" => dist::run(None, false),
        (Some("dist"), [flag, target]) if flag == "--target" => {
            dist::run(Some(&target.to_string_lossy()), true)
        }
        (Some("dist"), [debug, flag, target]) if debug == "--debug" && flag == "--target" => {
            dist::run(Some(&target.to_string_lossy()), false)
        }
        (Some("--help" | "-h" | "help"), _) => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    eprintln!("xtask: {error:#}");
    ExitCode::FAILURE
}
