//! Writes strict Part 21: ASCII only, one instance a line.

use std::fmt;
use std::io::{self, Write};

use crate::formats::warnings;
use crate::layout::Layout;
use crate::notation::{Listed, Quoted, closing};
use crate::report::Position;
use crate::schema::Schema;
use crate::store::Untyped;
use crate::{AnyModel, Error, Finding, Header};

/// Writes a model, and gives the warnings that only writing it brings out.
pub(crate) fn write(model: &AnyModel, output: &mut dyn Write) -> Result<Vec<Finding>, Error> {
    match &model.read_log.layout {
        Layout::Kept(original) => return super::layout::write(model, original, output),
        Layout::Strict(text) if !model.sections.is_changed => {
            output.write_all(text)?;
            return Ok(Vec::new());
        }
        _ => {}
    }
    let header = header_records(model.header(), model.schema).concat().join("\n");
    write!(output, "ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\n")?;
    write_section("ANCHOR", &model.sections.anchors, output)?;
    write_section("REFERENCE", model.sections.externals(), output)?;

    let (mut line, mut widened) = (String::new(), 0);
    let mut strays = model.read_log.strays.iter().peekable();
    let mut sections = model.data_sections().peekable();
    while let Some((section, instances)) = sections.next() {
        let opening = match section {
            Some(it) => format!("DATA({},({}));\n", Quoted(&it.name), Quoted(&it.schema)),
            None => "DATA;\n".to_owned(),
        };
        output.write_all(opening.as_bytes())?;
        let mut is_open = false;
        for instance in instances {
            let earlier =
                std::iter::from_fn(|| strays.next_if(|stray| Some(stray.0) < instance.position()));
            write_strays(earlier, is_open.then_some(&opening), output)?;
            is_open = instance.untyped().is_some_and(Untyped::breaks_off);
            if let Some(source) = instance.untyped().and_then(|untyped| untyped.source.as_ref()) {
                write!(output, "#{}=", instance.id())?;
                output.write_all(&[source, closing(source), b"\n"].concat())?;
                continue;
            }
            line.clear();
            widened += instance.append_record(&mut line)?;
            line.push_str(";\n");
            output.write_all(line.as_bytes())?;
        }
        if sections.peek().is_none() {
            write_strays(&mut strays, is_open.then_some(&opening), output)?;
        }
        output.write_all(b"ENDSEC;\n")?;
    }
    output.write_all(b"END-ISO-10303-21;\n")?;
    for signature in model.sections.lasting_signatures() {
        write!(output, "SIGNATURE\n{signature}\nENDSEC;\n")?;
    }
    Ok(warnings::widened(widened).into_iter().collect())
}

fn write_section(
    keyword: &str,
    entries: &[impl fmt::Display],
    output: &mut dyn Write,
) -> io::Result<()> {
    if entries.is_empty() {
        return Ok(());
    }
    writeln!(output, "{keyword};")?;
    entries.iter().try_for_each(|entry| writeln!(output, "{entry};"))?;
    writeln!(output, "ENDSEC;")
}

/// A record that breaks off would run on into stray text, so after one the section is opened again.
fn write_strays<'a>(
    strays: impl Iterator<Item = &'a (Position, Box<[u8]>)>,
    mut reopening: Option<&String>,
    output: &mut dyn Write,
) -> io::Result<()> {
    for (_, text) in strays {
        if let Some(opening) = reopening.take() {
            write!(output, "ENDSEC;\n{opening}")?;
        }
        output.write_all(&[text, &b"\n"[..]].concat())?;
    }
    Ok(())
}

/// The lines of `FILE_DESCRIPTION`, of `FILE_NAME`, of `FILE_SCHEMA`, and of the other records.
pub(super) fn header_records(header: &Header, schema: &Schema) -> [Vec<String>; 4] {
    // These lists need at least one element.
    fn list(strings: &[String]) -> impl fmt::Display {
        let filler = strings.is_empty().then_some("");
        Listed(strings.iter().map(String::as_str).chain(filler).map(Quoted))
    }
    let description = format!(
        "FILE_DESCRIPTION({},{});",
        list(&header.description),
        Quoted(&header.implementation_level)
    );
    let name = format!(
        "FILE_NAME({},{},{},{},{},{},{});",
        Quoted(&header.name),
        Quoted(&header.time_stamp),
        list(&header.author),
        list(&header.organization),
        Quoted(&header.preprocessor_version),
        Quoted(&header.originating_system),
        Quoted(&header.authorization),
    );
    let own = [schema.file_name().to_ascii_uppercase()];
    let schemas = if header.schemas.is_empty() { &own[..] } else { &header.schemas };
    let others = header.others.iter().map(|record| format!("{record};")).collect();
    [vec![description], vec![name], vec![format!("FILE_SCHEMA({});", list(schemas))], others]
}
