//! What a schema may not exceed. Each limit is far above any published schema; together they
//! bound the stack, time and memory that an input can claim.

/// The size of one file, in bytes.
pub const MAX_FILE_SIZE: usize = 32 << 20;

/// The characters in a name.
pub const MAX_NAME_LENGTH: usize = 255;

/// The names that share one type, as in `a, b, c : REAL`.
pub const MAX_NAMES_IN_LIST: usize = 256;

/// How deep brackets nest, and how deep statements and declarations do.
pub const MAX_NESTING: usize = 128;

/// The aggregations in one type, as in `LIST OF LIST OF REAL`.
pub const MAX_TYPE_DEPTH: usize = 32;

/// The height of an expression's tree, in which each operator and qualifier of a chain is a level.
pub const MAX_EXPRESSION_DEPTH: usize = 512;

/// The operands and operators in what an `ALIAS` stands for.
pub const MAX_ALIAS_SIZE: usize = 64;

/// The supertypes of an entity, direct or not.
pub const MAX_SUPERTYPES: usize = 256;

/// The attributes and redeclarations of an entity, with the inherited ones.
pub const MAX_ATTRIBUTES: usize = 2048;

/// The length of a chain of types, each defined as the next or `BASED_ON` it.
pub const MAX_TYPE_CHAIN: usize = 128;

/// The `SCHEMA` blocks in one analysis.
pub const MAX_SCHEMAS: usize = 2048;

/// The bytes of EXPRESS in all long forms together, where a schema counts once for each.
pub const MAX_LONG_FORMS_SIZE: usize = 256 << 20;

/// The steps spent on one long form's imports, select members, enumeration items and attribute
/// searches, which can grow faster than its text.
pub const MAX_STEPS: usize = 20_000_000;

/// The syntax errors reported for one file.
pub const MAX_SYNTAX_ERRORS: usize = 50;

/// The errors, the errors inside rules and the warnings that are reported, each.
pub const MAX_DIAGNOSTICS: usize = 1000;
