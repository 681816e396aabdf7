use std::path::Path;

use markirovka::{Error, Result};

use super::template::Written;
use crate::app::{App, Ending};

/// Copies of the workspace's fixtures, so that the package is whole on its own.
const FILES: [(&str, &[u8]); 2] = [
    ("products.csv", include_bytes!("../../sample/products.csv")),
    ("bottle.png", include_bytes!("../../sample/bottle.png")),
];

pub(super) fn run(app: &App, folder: &Path) -> Result<Ending> {
    let files = FILES.map(|(name, content)| (folder.join(name), content));
    let is_the_users =
        |(path, content): &&(_, &[u8])| std::fs::read(path).is_ok_and(|found| found != *content);
    if let Some((path, _)) = files.iter().find(is_the_users) {
        return Err(Error::config(format!(
            "{} is already there; name another folder",
            path.display()
        )));
    }
    for (path, content) in files {
        let written = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, content));
        let file = path.display().to_string();
        written.map_err(|error| Error::from(error).context(&file))?;
        app.output.result(&Written { file: file.clone() }, format_args!("Wrote {file}."))?;
    }
    Ok(Ending::Done)
}
