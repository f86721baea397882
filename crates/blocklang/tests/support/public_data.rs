/// A file of the public data, or `None` and a notice where `BLOCKLANG_DATA` names no folder.
pub fn data(name: &str) -> Option<PathBuf> {
    use std::io::Write;
    let Some(folder) = std::env::var_os("BLOCKLANG_DATA").filter(|folder| !folder.is_empty()) else {
        // Written directly, since the test runner hides what a passing test prints.
        let notice = format!("skipped: {name} is public data; set BLOCKLANG_DATA\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
        return None;
    };
    // Tests run in their crate's folder, and a relative name starts at the workspace.
    Some(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder).join(name))
}
