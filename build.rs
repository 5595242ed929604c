//! Lists the files under `rules/`, so that the binary can embed them.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn rule_files(directory: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.is_dir() {
            rule_files(&path, found)?;
        } else if path.extension().is_some_and(|extension| extension == "rules") {
            found.push(path);
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=rules");
    let mut files = Vec::new();
    rule_files(Path::new("rules"), &mut files)?;
    let mut names = Vec::new();
    for file in files {
        let name = file.strip_prefix("rules")?.with_extension("");
        names.push(name.to_string_lossy().replace('\\', "/"));
    }
    names.sort();
    let mut table = String::from("&[\n");
    for name in names {
        let path = format!("/rules/{name}.rules");
        writeln!(
            table,
            "({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),"
        )?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("bundled.rs"), table + "]")?;
    Ok(())
}
