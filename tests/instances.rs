//! The bundled instances: the commands in `instances/README.md` make these files and give these answers.

use crate::support::{Folder, repository_file};

fn page() -> String {
    std::fs::read_to_string(repository_file("instances/README.md")).unwrap()
}

fn bundled_files() -> Vec<String> {
    let entries = std::fs::read_dir(repository_file("instances")).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).filter(|name| name != "README.md").collect()
}

#[test]
fn each_has_its_listed_answer() {
    let copy = |folder: Folder, name: &String| folder.with_copy_of(&format!("instances/{name}"));
    let (folder, page) = (bundled_files().iter().fold(Folder::new(), copy), page());
    let rows: Vec<_> = page.lines().filter_map(|line| line.strip_prefix("| `ellzero ")?.split_once("` | ")).collect();
    for (command, rest) in &rows {
        assert_eq!(folder.answer(command)["objective"].to_string(), rest.split(' ').next().unwrap(), "{command}");
    }
    for name in bundled_files() {
        assert!(rows.iter().any(|(command, _)| command.contains(&name)), "{name} has no listed answer");
    }
}

#[test]
fn each_is_what_its_command_generates() {
    let folder = Folder::new();
    page()
        .lines()
        .filter_map(|line| line.strip_prefix("ellzero "))
        .for_each(|command| _ = folder.run(command).exits(0));
    for name in bundled_files() {
        let bundled = std::fs::read_to_string(repository_file(&format!("instances/{name}"))).unwrap();
        assert_eq!(folder.read(&name), bundled, "{name}");
    }
}
