//! Between URIs, paths and the names of files. A file's name is its one true path, or begins with `<library>/`.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::cli::files;
use crate::library;
use crate::tools::editor::LIBRARY;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Where the bundled libraries are written out, since not every editor can show a text that is no file.
static COPIES: LazyLock<PathBuf> = LazyLock::new(|| {
    let named = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().find_map(env::var_os).map(PathBuf::from);
    let cache = named.filter(|folder| folder.is_absolute()).or_else(|| Some(env::home_dir()?.join(".cache")));
    let folder =
        cache.unwrap_or_else(env::temp_dir).join(concat!("murec/library-", env!("CARGO_PKG_VERSION")));
    // It must exist to have a true path. If it cannot be made, `copy_out` says so.
    let _ = fs::create_dir_all(&folder);
    files::disk().identity(&folder)
});

pub fn path_of(uri: &str) -> Option<PathBuf> {
    let rest = percent_decode_str(uri.strip_prefix("file://")?).decode_utf8().ok()?;
    let rest = rest.strip_prefix("localhost").unwrap_or(&rest);
    Some(match rest.strip_prefix('/') {
        Some(from_drive) if cfg!(windows) => from_drive.into(),
        Some(_) => rest.into(),
        None => format!("//{rest}").into(),
    })
}

pub fn name_of(path: &Path) -> String {
    let path = files::disk().identity(path);
    match path.strip_prefix(&*COPIES) {
        Ok(within) => format!("{LIBRARY}{}", within.to_string_lossy().replace('\\', "/")),
        Err(_) => path.to_string_lossy().into_owned(),
    }
}

pub fn uri_of(name: &str) -> Option<Uri> {
    let path = name.strip_prefix(LIBRARY).map_or_else(|| name.into(), |within| COPIES.join(within));
    let mut path = path.to_str()?.to_owned();
    if cfg!(windows) {
        let plain = path.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace('\\', "/");
        path = plain.strip_prefix("//").map_or_else(|| format!("/{plain}"), str::to_owned);
    }
    format!("file://{}", utf8_percent_encode(&path, ESCAPED)).parse().ok()
}

/// Makes a read-only copy of the file `name`, if it is a bundled one.
pub fn copy_out(name: &str) -> Result<(), String> {
    let Some(within) = name.strip_prefix(LIBRARY) else { return Ok(()) };
    let (path, text) = (COPIES.join(within), library::text(within).unwrap_or_default());
    let write = || {
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        let _ = fs::remove_file(&path);
        fs::write(&path, text)?;
        let mut permissions = fs::metadata(&path)?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions)
    };
    if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    write().map_err(|error| format!("cannot write {}: {error}", path.display()))
}

/// Whether `use` can name it, as far as its ending tells.
pub fn is_source(path: &Path) -> bool {
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("rec") || ending.eq_ignore_ascii_case("s"))
}
