//! The code of docs/tutorial.md, which build/tutorial.rs takes from it, prints what the page shows.

use std::cell::RefCell;

thread_local! {
    static PRINTED: RefCell<String> = const { RefCell::new(String::new()) };
}

macro_rules! println {
    ($($arguments:tt)*) => {{
        let line = format!($($arguments)*);
        super::PRINTED.with_borrow_mut(|printed| printed.extend([&line, "\n"]));
    }};
}

fn assert_printed(shown: &str) {
    assert_eq!(PRINTED.take(), shown);
}

include!(concat!(env!("OUT_DIR"), "/tutorial/programs.rs"));
