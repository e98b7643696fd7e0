//! The tests that need generated code. They are one program, so that it is linked once.

mod cases;
