//! Source maps and DWARF line tables.
