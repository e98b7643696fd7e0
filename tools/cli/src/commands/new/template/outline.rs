//! Sums up generated Rust in a few lines.

/// The name and the definition of each public struct and enum in some files, sorted.
pub fn public_types<'a>(files: impl Iterator<Item = &'a str>) -> Vec<(String, String)> {
    let mut types = Vec::new();
    let mut lines = files.flat_map(str::lines);
    while let Some(first) = lines.next() {
        let rest = first.strip_prefix("pub struct ");
        let Some(rest) = rest.or(first.strip_prefix("pub enum ")) else {
            continue;
        };
        let name = rest.split([' ', '(', ';']).next().unwrap_or(rest);
        let mut definition = String::new();
        for line in std::iter::once(first).chain(&mut lines) {
            if !line.trim_start().starts_with(['/', '#']) {
                definition += line;
                definition.push('\n');
            }
            if !line.starts_with(' ') && line.ends_with(['}', ';']) {
                break;
            }
        }
        types.push((name.to_owned(), definition));
    }
    types.sort();
    types
}

/// The number of types, a checksum of them all, and the definitions of those named.
pub fn outline(types: &[(String, String)], shown: &[&str]) -> String {
    // FNV-1a, since the standard library's hash may differ between Rust versions.
    let mut checksum: u64 = 0xcbf2_9ce4_8422_2325;
    for byte in types.iter().flat_map(|(_, text)| text.bytes()) {
        checksum = (checksum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    }
    let mut outline = format!("{} types, checksum {checksum:016x}\n", types.len());
    for wanted in shown {
        let found = types.iter().find(|(name, _)| name == wanted);
        outline += &match found {
            Some((_, definition)) => format!("\n{definition}"),
            None => format!("\nThere is no {wanted}.\n"),
        };
    }
    outline
}
