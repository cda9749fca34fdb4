//! Feature code means what it means to feaLib.
