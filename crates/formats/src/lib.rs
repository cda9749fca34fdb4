//! UFO, designspace and Glyphs sources to and from the model.

pub mod storage;
pub mod text;
