use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::time::SystemTime;

use tempfile::tempdir;

use super::*;

/// The hash is that of `abc`.
const ABC: [Wanted<'static>; 1] = [Wanted {
    address: "v1/abc.exp",
    sha256: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
}];

/// Fills the folder from a loopback server that gives one response.
fn fill_from_server(folder: &Path, response: &'static str) -> anyhow::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let base_url = format!("http://{}/base/", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        let lines = BufReader::new(&stream).lines().map(Result::unwrap);
        let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        assert_eq!(request[0], "GET /base/v1/abc.exp HTTP/1.1");
        write!(stream, "HTTP/1.1 {response}").unwrap();
    });
    fill(folder, &ABC, &Origin::BaseUrl(&base_url))
}

fn names(folder: &Path) -> Vec<String> {
    files::entries(folder).unwrap().iter().map(|path| files::name(path)).collect()
}

#[test]
fn a_download_is_kept_with_its_line_ends_and_then_left_alone() {
    let folder = tempdir().unwrap();
    fill_from_server(folder.path(), "200 OK\r\nContent-Length: 4\r\n\r\nab\rc").unwrap();
    let path = folder.path().join("abc.exp");
    assert_eq!(fs::read(&path).unwrap(), b"ab\rc");

    let file = fs::File::options().write(true).open(&path).unwrap();
    file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    fill_from_server(folder.path(), "500 Unused\r\n\r\n").unwrap();
    assert_eq!(path.metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
    assert_eq!(names(folder.path()), ["abc.exp"]);
}

#[test]
fn a_bad_download_leaves_nothing() {
    for (response, cause) in [
        ("200 OK\r\nContent-Length: 3\r\n\r\nabd", "has the hash"),
        ("200 OK\r\nContent-Length: 9\r\n\r\nabc", "curl: (18)"),
        ("200 OK\r\nContent-Length: 999999999\r\n\r\nabc", "curl: (63)"),
        ("404 Not Found\r\nContent-Length: 3\r\n\r\nabc", "404"),
    ] {
        let folder = tempdir().unwrap();
        let error = fill_from_server(folder.path(), response).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert_eq!(names(folder.path()), [""; 0]);
    }
}

#[test]
fn a_folder_is_searched_by_hash() {
    let (from, folder) = (tempdir().unwrap(), tempdir().unwrap());
    files::write_if_changed(&from.path().join("abc.exp"), "another text").unwrap();
    let error = fill(folder.path(), &ABC, &Origin::Folder(from.path())).unwrap_err();
    assert!(error.to_string().contains("abc.exp: no file below"), "{error}");

    files::write_if_changed(&from.path().join("deep/down/download.txt"), "abc").unwrap();
    fill(folder.path(), &ABC, &Origin::Folder(from.path())).unwrap();
    assert_eq!(fs::read(folder.path().join("abc.exp")).unwrap(), b"abc");
}

#[test]
fn an_edited_file_is_set_aside() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("abc.exp"), "edited").unwrap();
    fill_from_server(folder.path(), "200 OK\r\nContent-Length: 3\r\n\r\nabc").unwrap();
    assert_eq!(fs::read(folder.path().join("abc.exp")).unwrap(), b"abc");
    assert_eq!(fs::read(folder.path().join("abc.exp.old1")).unwrap(), b"edited");
}

#[test]
fn a_copy_under_another_name_is_not_doubled() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("mine.exp"), "abc").unwrap();
    fill(folder.path(), &ABC, &Origin::Folder(folder.path())).unwrap();
    assert_eq!(names(folder.path()), ["mine.exp"]);
}
