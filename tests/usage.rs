//! Help, completions and mistakes on the command line.

use crate::support::Folder;

#[test]
fn help_and_version_go_to_standard_output() {
    let folder = Folder::new();
    folder.run("--help").exits(0).says("components").says("Exit status");
    folder.run("merge --help").exits(0).says("Example:");
    folder.run("--version").exits(0).says(env!("CARGO_PKG_VERSION"));
}

#[test]
fn a_misspelt_command_gets_the_nearest_match() {
    Folder::new().run("componets").refuses("components");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        Folder::new().run(&format!("completions {shell}")).exits(0).says("time-limit");
    }
}

#[test]
fn every_command_has_an_example() {
    let folder = Folder::new();
    let help = folder.run("--help").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"spark"), "{help}");
    for command in commands.into_iter().filter(|command| *command != "help") {
        folder.run(&format!("{command} --help")).exits(0).says("Example").says(&format!("ellzero {command} "));
    }
}
