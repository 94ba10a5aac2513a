//! The runs that a study asks for, checked before the first one starts.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use bnc_engine::Component;
use sha2::{Digest, Sha256};

use super::study::{self, Instance, Setting, Study};
use crate::commands::{self, Entry};
use crate::shell::Failure;

/// Stands for the folder of a problem's generated files.
const GENERATED: &str = "{generated}";
const SEED: &str = "{seed}";
/// Stands for the largest absolute value in the baseline's solution, which is the tightest big-M.
pub(super) const LARGEST_VALUE: &str = "{largest_value}";

/// Problems and settings; each pair is one run.
pub(crate) struct Plan {
    pub(super) study: Study,
    pub(super) problems: Vec<Problem>,
    /// The first is the baseline.
    pub(super) settings: Vec<Variant>,
    program: PathBuf,
    /// The folder of the study file, from which its paths start.
    home: PathBuf,
}

/// An instance with one seed.
pub(super) struct Problem {
    pub(super) instance: String,
    pub(super) seed: u64,
    command: Vec<String>,
    folder: PathBuf,
    file_hash: Sha256,
}

/// A setting of the study file, or the baseline with one component switched.
pub(super) struct Variant {
    pub(super) name: String,
    pub(super) arguments: Vec<String>,
    pub(super) switched: Option<Entry>,
}

impl Problem {
    pub(super) fn title(&self) -> String {
        format!("{}, seed {}", self.instance, self.seed)
    }

    fn expand(&self, word: &str) -> OsString {
        word.replace(SEED, &self.seed.to_string()).replace(GENERATED, &self.folder.to_string_lossy()).into()
    }
}

impl Variant {
    /// If not, the setting is the baseline as far as this problem goes, and shares its run.
    pub(super) fn applies_to(&self, problem: &Problem) -> bool {
        self.switched.as_ref().is_none_or(|entry| entry.commands.contains(&problem.command[0].as_str()))
    }
}

impl Plan {
    /// Checks every command line, and generates the instances under `folder`.
    pub(crate) fn new(study: Study, study_path: &Path, folder: &Path) -> Result<Self, Failure> {
        let program = std::env::current_exe().map_err(Failure::internal)?;
        let absolute = |path: &Path| std::path::absolute(path).map_err(Failure::internal);
        let home = absolute(study_path)?.with_file_name("");
        let mut plan = Self { settings: variants(&study)?, study, problems: Vec::new(), program, home };
        for (index, instance) in plan.study.instances.iter().enumerate() {
            for &seed in &plan.study.seeds {
                let folder = absolute(folder)?.join("instances").join(format!("{}-{seed}", index + 1));
                plan.problems.push(plan.prepare(instance, seed, folder)?);
            }
        }
        Ok(plan)
    }

    fn prepare(&self, instance: &Instance, seed: u64, folder: PathBuf) -> Result<Problem, Failure> {
        let (name, command) = (instance.name.clone(), instance.command.clone());
        let mut problem = Problem { instance: name, seed, command, folder, file_hash: Sha256::new() };
        for setting in self.settings.iter().filter(|setting| setting.applies_to(&problem)) {
            let words = self.words(&problem, setting, "1");
            let parsed = commands::parse_solver(words.iter().map(|word| problem.expand(word)));
            parsed.and_then(|invocation| invocation.check_names()).map_err(|failure| {
                Failure::usage(format!("instance '{}' under setting '{}': {failure}", instance.name, setting.name))
            })?;
        }
        if !instance.generate.is_empty() {
            self.generate(instance, &problem)?;
        }
        problem.file_hash = self.hash_files(Sha256::new(), &problem, &instance.command);
        Ok(problem)
    }

    fn generate(&self, instance: &Instance, problem: &Problem) -> Result<(), Failure> {
        fs::create_dir_all(&problem.folder).map_err(|error| Failure::unwritable(&problem.folder, error))?;
        let words: Vec<String> = std::iter::once("generate".to_owned()).chain(instance.generate.clone()).collect();
        let output = self.process(problem, &words).output().map_err(Failure::internal)?;
        if output.status.success() {
            return Ok(());
        }
        let cause = String::from_utf8_lossy(&output.stderr);
        Err(Failure::usage(format!(
            "cannot generate '{}': {}",
            instance.name,
            cause.trim().trim_start_matches("error: ")
        )))
    }

    /// The arguments of one run. The study's limits and seed yield to those that an instance or a setting names.
    pub(super) fn words(&self, problem: &Problem, setting: &Variant, largest_value: &str) -> Vec<String> {
        let own = problem.command.iter().chain(&setting.arguments);
        let mut words: Vec<String> = own.map(|word| word.replace(LARGEST_VALUE, largest_value)).collect();
        let study = &self.study;
        let options = [
            ("--seed", Some(problem.seed.to_string())),
            ("--threads", Some(study.threads.to_string())),
            ("--time-limit", Some(study.time_limit.to_string())),
            ("--node-limit", study.node_limit.map(|limit| limit.to_string())),
            ("--memory-limit", study.memory_limit.clone()),
        ];
        for (option, value) in options {
            if let Some(value) = value.filter(|_| !words.iter().any(|word| word.split('=').next() == Some(option))) {
                words.push(format!("{option}={value}"));
            }
        }
        words.extend(["--json", "--quiet"].map(str::to_owned));
        words
    }

    pub(super) fn process(&self, problem: &Problem, words: &[String]) -> Command {
        let mut command = Command::new(&self.program);
        command.args(words.iter().map(|word| problem.expand(word))).current_dir(&self.home);
        command
    }

    /// What identifies a run in the journal: the program's version, the arguments, and the files that they name.
    pub(super) fn key(&self, problem: &Problem, setting: &Variant, words: &[String]) -> String {
        let hash = self.hash_files(problem.file_hash.clone(), problem, &setting.arguments);
        format!("{:x}", hash.chain_update(format!("{:?}", (env!("CARGO_PKG_VERSION"), problem.seed, words))).finalize())
    }

    fn hash_files(&self, mut hash: Sha256, problem: &Problem, words: &[String]) -> Sha256 {
        for word in words {
            let word = problem.expand(word).to_string_lossy().into_owned();
            let value = word.split_once('=').filter(|_| word.starts_with("--")).map_or(&*word, |(_, value)| value);
            let without_variable = value.rsplit_once(':').map_or(value, |(file, _)| file);
            let path =
                [value, without_variable].map(|name| self.home.join(name)).into_iter().find(|path| path.is_file());
            if let Some(mut file) = path.and_then(|path| File::open(path).ok()) {
                // A file that cannot be read fails its run, and failed runs are not journalled.
                let _ = std::io::copy(&mut file, &mut hash);
            }
        }
        hash
    }
}

fn variants(study: &Study) -> Result<Vec<Variant>, Failure> {
    let plain = |Setting { name, arguments }| Variant { name, arguments, switched: None };
    let mut variants: Vec<Variant> = study.settings.iter().cloned().map(plain).collect();
    if variants[0].arguments.iter().any(|word| word.contains(LARGEST_VALUE)) {
        return Err(Failure::usage(format!("{LARGEST_VALUE} comes from the first setting, so that one cannot use it")));
    }
    let in_study = |command: &&str| study.instances.iter().any(|instance| instance.command[0] == *command);
    for entry in
        commands::catalogue().into_iter().filter(|entry| study.leave_one_out && entry.component.kind.is_optional())
    {
        if entry.commands.iter().any(in_study) {
            let Component { name, on_by_default, .. } = entry.component;
            let (change, option) = if on_by_default { ("without", "--disable") } else { ("with", "--enable") };
            let arguments = [variants[0].arguments.clone(), vec![option.to_owned(), name.to_owned()]].concat();
            variants.push(Variant { name: format!("{change} {name}"), arguments, switched: Some(entry) });
        }
    }
    study::distinct("settings", variants.iter().map(|variant| variant.name.clone())).map_err(Failure::usage)?;
    Ok(variants)
}
