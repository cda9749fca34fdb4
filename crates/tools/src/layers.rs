//! The layers of a font.

use punchcut_model::{Diagnostic, Font, Layer, Origin, Result, keys};

fn position(font: &Font, name: &str) -> Result<usize> {
    let position = font.layers.iter().position(|layer| layer.name == name);
    position.ok_or_else(|| Diagnostic::error(format!("there is no layer '{name}'")).into())
}

fn check_name(font: &Font, name: &str, is_default: bool) -> Result<()> {
    let problem = match name {
        "" => "a layer needs a name".to_owned(),
        _ if font.layer(name).is_some() => format!("there is a layer '{name}' already"),
        keys::DEFAULT_LAYER if !is_default => {
            format!("only the default layer may be called '{name}'")
        }
        _ => return Ok(()),
    };
    Err(Diagnostic::error(problem).into())
}

/// Adds an empty layer after the others.
pub fn add_layer<'a>(font: &'a mut Font, name: &str) -> Result<&'a mut Layer> {
    check_name(font, name, false)?;
    Ok(font.layers.push_mut(Layer::new(name)))
}

/// The layer called `name`, which is added if the font lacks it.
pub fn ensure_layer<'a>(font: &'a mut Font, name: &str) -> &'a mut Layer {
    match position(font, name) {
        Ok(index) => &mut font.layers[index],
        Err(_) => font.layers.push_mut(Layer::new(name)),
    }
}

/// Adds a copy of the layer `name` after the others.
pub fn duplicate_layer<'a>(
    font: &'a mut Font,
    name: &str,
    new_name: &str,
) -> Result<&'a mut Layer> {
    check_name(font, new_name, false)?;
    let mut copy = font.layers[position(font, name)?].clone();
    (copy.name, copy.origin) = (new_name.into(), Origin::default());
    Ok(font.layers.push_mut(copy))
}

/// Gives a layer a name that no other one has.
pub fn rename_layer(font: &mut Font, name: &str, new_name: &str) -> Result<()> {
    let index = position(font, name)?;
    if name != new_name {
        check_name(font, new_name, index == font.default_layer_index)?;
        font.layers[index].name = new_name.into();
    }
    Ok(())
}

/// Removes and returns any layer but the default one.
pub fn remove_layer(font: &mut Font, name: &str) -> Result<Layer> {
    let index = position(font, name)?;
    if index == font.default_layer_index {
        return Err(Diagnostic::error("the default layer cannot be removed").into());
    }
    font.default_layer_index -= usize::from(index < font.default_layer_index);
    Ok(font.layers.remove(index))
}
