//! Times reading a model from memory into typed storage, for `cargo xtask bench`.
//!
//! Prints the median time in seconds and the number of instances. Freeing them is not timed.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;
use std::{env, fs};

use expressgen_runtime::ReadOptions;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, path, runs] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: read_speed MODEL RUNS".into());
    };
    let (bytes, schemas) = (fs::read(path)?, expressgen_built_in::schemas());
    let (mut times, mut count) = (Vec::new(), 0);
    for _ in 0..runs.parse::<std::num::NonZeroU32>()?.get() {
        let start = Instant::now();
        let model = black_box(ReadOptions::new().read(black_box(&bytes[..]), &schemas)?);
        times.push(start.elapsed());
        count = model.len();
    }
    times.sort();
    println!("{} {count}", times[times.len() / 2].as_secs_f64());
    Ok(())
}
