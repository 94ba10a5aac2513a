//! The commands, one to a file.

mod approximate;
mod arithmetic;
mod basis;
mod completions;
mod components;
mod constrained;
mod cospark;
mod diagnose;
mod distance;
mod experiment;
mod generate;
mod maxfs;
mod merge;
mod noisy_recovery;
mod recover;
mod regress;
mod solve;
mod solve_part;
mod spark;
mod split;
mod verify;

use std::ffi::OsString;

use bnc_engine::{Component, Preset, builtin};
use clap::{ArgMatches, CommandFactory, FromArgMatches};

use crate::shell::{Exit, Failure, Invocation, Solver, console};

/// Declares the commands in the order of the help. A solver's arguments implement [`Solver`]; a tool's have `run`.
macro_rules! commands {
    (solvers { $($name:literal => $Solver:ident($Problem:ty),)* } tools { $($Tool:ident($Arguments:ty),)* }) => {
        // One value is made, once.
        #[allow(clippy::large_enum_variant)]
        #[derive(clap::Subcommand)]
        enum Command {
            $(#[command(name = $name)] $Solver($Problem),)*
            $($Tool($Arguments),)*
        }

        impl Command {
            fn into_action(self, matches: &ArgMatches) -> Action {
                match self {
                    $(Self::$Solver(solver) => Action::Solve(Invocation::new(solver, $name, matches)),)*
                    $(Self::$Tool(tool) => Action::Run(Box::new(move || tool.run())),)*
                }
            }
        }

        fn solvers() -> Vec<SolverFacts> {
            vec![$(SolverFacts { name: $name, components: <$Problem>::components(), presets: <$Problem>::presets() },)*]
        }
    };
}

commands! {
    solvers {
        "spark" => Spark(spark::Arguments),
        "recover" => Recover(recover::Arguments),
        "regress" => Regress(regress::Arguments),
        "cospark" => Cospark(cospark::Arguments),
        "sparsify" => Sparsify(basis::Sparsify),
        "nullspace" => Nullspace(basis::Nullspace),
        "maxfs" => Maxfs(maxfs::Arguments),
        "diagnose" => Diagnose(diagnose::Arguments),
        "solve" => Solve(solve::Arguments),
    }
    tools {
        Verify(verify::Arguments),
        Generate(generate::Arguments),
        Components(components::Arguments),
        Experiment(experiment::Arguments),
        Split(split::Arguments),
        SolvePart(solve_part::Arguments),
        Merge(merge::Arguments),
        Completions(completions::Arguments),
    }
}

/// Exact sparsity solvers: spark, sparsest solutions, best subsets and their relatives, with proofs
#[derive(clap::Parser)]
#[command(name = "ellzero", version, args_override_self = true)]
#[command(after_help = "`ellzero COMMAND --help` shows a command's options and an example.\n\n\
    Exit status: 0 a proven answer, 1 a rejected certificate or a failure, 2 bad usage or input,\n\
    3 stopped short of a proof, 130 stopped by Ctrl-C.")]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

enum Action {
    Solve(Invocation),
    Run(Box<dyn FnOnce() -> Result<Exit, Failure>>),
}

struct SolverFacts {
    name: &'static str,
    components: Vec<Component>,
    presets: Vec<Preset>,
}

/// A component, and the commands that have it.
pub(crate) struct Entry {
    pub(crate) component: Component,
    pub(crate) commands: Vec<&'static str>,
}

/// Does what the process's arguments ask for.
pub(crate) fn run() -> Result<Exit, Failure> {
    match parse(std::env::args_os().skip(1)) {
        Ok(Action::Solve(invocation)) => invocation.solve(),
        Ok(Action::Run(run)) => run(),
        Err(help) if !help.use_stderr() => console::print(&help.to_string()).map(|()| Exit::Success),
        Err(mistake) => mistake.exit(),
    }
}

/// Parses a solving command that stands in a study, in a part or after `split`.
pub(crate) fn parse_solver(words: impl Iterator<Item = OsString>) -> Result<Invocation, Failure> {
    match parse(words) {
        Ok(Action::Solve(invocation)) => Ok(invocation),
        Ok(Action::Run(_)) => Err(Failure::usage("this is not a command that solves a problem")),
        Err(mistake) => Err(Failure::usage(mistake.to_string().trim().trim_start_matches("error: "))),
    }
}

fn parse(words: impl Iterator<Item = OsString>) -> Result<Action, clap::Error> {
    let matches = CommandLine::command().try_get_matches_from(std::iter::once("ellzero".into()).chain(words))?;
    let own_matches = matches.subcommand().map_or(&matches, |(_, matches)| matches);
    Ok(CommandLine::from_arg_matches(&matches)?.command.into_action(own_matches))
}

/// The components of all commands, by kind and then in the order in which they run.
pub(crate) fn catalogue() -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for solver in solvers() {
        for &component in builtin::COMPONENTS.iter().chain(&solver.components) {
            match entries.iter_mut().find(|entry| entry.component.name == component.name) {
                Some(entry) if entry.commands.contains(&solver.name) => {}
                Some(entry) => entry.commands.push(solver.name),
                None => entries.push(Entry { component, commands: vec![solver.name] }),
            }
        }
    }
    entries.sort_by_key(|entry| (entry.component.kind, -i64::from(entry.component.priority)));
    entries
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_options_of_a_command_clash() {
        CommandLine::command().debug_assert();
    }

    #[test]
    fn every_command_has_an_example_that_parses() {
        for command in CommandLine::command().get_subcommands() {
            let (name, help) =
                (command.get_name(), command.get_after_help().map(ToString::to_string).unwrap_or_default());
            let examples: Vec<&str> = help.lines().filter_map(|line| line.trim().strip_prefix("ellzero ")).collect();
            assert!(examples.iter().any(|example| example.starts_with(name)), "{name} has no example");
            for example in examples {
                let words = example.split_whitespace().take_while(|word| ![">", "|", "#"].contains(word));
                if let Err(mistake) = parse(words.map(Into::into)) {
                    panic!("{example}: {mistake}");
                }
            }
        }
    }

    #[test]
    fn one_name_means_one_component() {
        let all: Vec<Component> = solvers().into_iter().flat_map(|solver| solver.components).collect();
        for Entry { component, .. } in catalogue() {
            let namesake = all.iter().find(|other| other.name == component.name && other.kind != component.kind);
            assert_eq!(namesake, None, "{component:?}");
        }
    }
}
