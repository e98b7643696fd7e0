//! Archives, declared encodings, and files that are no models.

use std::io::{Cursor, Write};

use expressgen_ifc_site::Model;
use expressgen_runtime::Format;

use crate::{file, findings, ifc, records, written};

const RECORD: &str = "#1=IFCDIRECTION((1.,0.));";

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    Model::read(bytes.as_ref()).unwrap_err().to_string()
}

#[test]
fn gzip_is_read_and_its_checksum_counts() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(file("IFC4X3_ADD2", RECORD).as_bytes()).unwrap();
    let mut bytes = encoder.finish().unwrap();
    assert_eq!(records(&Model::read(&bytes[..]).unwrap()), records(&ifc(RECORD)));
    let checksum = bytes.len() - 8;
    assert!(refusal(&bytes[..checksum]).starts_with("the gzip file cannot be read"));
    bytes[checksum] ^= 1;
    assert!(refusal(bytes).starts_with("the gzip file cannot be read"));
}

#[test]
fn a_zip_archive_may_hold_other_files_beside_its_model() {
    let zip = |entries: &[(&str, &[u8])]| {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in entries {
            archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(bytes).unwrap();
        }
        archive.finish().unwrap().into_inner()
    };
    let [text, json, xml] =
        [Format::Part21, Format::Json, Format::Xml].map(|it| written(&ifc(RECORD), it));
    for model in [("m.ifc", &text[..]), ("m.json", &json), ("m.xml", &xml)] {
        let archive = zip(&[("metadata.json", b"{}"), ("._m.ifc", b"\0"), model]);
        assert_eq!(Model::read(&archive[..]).unwrap().len(), 1, "{}", model.0);
    }
    assert!(refusal(zip(&[("m.ifc", &text), ("m.json", &json)])).contains("several models"));
}

#[test]
fn the_encoding_that_xml_declares_holds_though_its_bytes_are_utf_8() {
    let xml =
        String::from_utf8(written(&ifc("#1=IFCACTORROLE(.OWNER.,$,'÷ɽ');"), Format::Xml)).unwrap();
    let model = Model::read(xml.replace("UTF-8", "GB2312").as_bytes()).unwrap();
    assert_eq!(model.instance(1).unwrap().attribute("Description").unwrap().as_str(), Some("梅山"));
    assert_eq!(
        findings(&model),
        ["warning: the file was read as GBK, as it declares, but is UTF-8 too"]
    );
}

#[test]
fn a_file_that_is_no_model_is_named_for_what_it_is() {
    for (text, what) in [
        ("<?xml version='1.0'?><!-- a --><!DOCTYPE html><html/>", "an HTML page"),
        ("\n<!DOCTYPE html>\n<html></html>", "an HTML page"),
        ("version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer"),
        ("solid cube\nfacet normal 0 0 1", "an STL mesh"),
        ("%PDF-1.7", "a PDF document"),
    ] {
        assert!(
            refusal(text).starts_with(&format!("this is no model: the file is {what}")),
            "{text}"
        );
    }
    let (whole, json) = (file("IFC4X3_ADD2", RECORD), written(&ifc(RECORD), Format::Json));
    for (text, line) in
        [(&whole[..], 1), (&whole, 4), (&whole, 8), (str::from_utf8(&json).unwrap(), 4)]
    {
        let mut lines: Vec<_> = text.lines().collect();
        let conflict = format!("<<<<<<< HEAD\n{0}\n=======\n{0}\n>>>>>>> theirs", lines[line - 1]);
        lines[line - 1] = &conflict;
        let expected =
            format!("line {line}: the file has the markers of an unresolved merge conflict");
        assert_eq!(refusal(lines.join("\n")), expected);
    }
}
