//! A small picture as a PNG file.

use png::{BitDepth, ColorType, Encoder, EncodingError};

/// `pixels` are rows of `width` places in the palette, from the top.
pub fn paletted(width: usize, pixels: &[u8], palette: &[[u8; 3]]) -> Result<Vec<u8>, EncodingError> {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, width as u32, (pixels.len() / width) as u32);
    encoder.set_color(ColorType::Indexed);
    encoder.set_depth(BitDepth::Eight);
    encoder.set_palette(palette.as_flattened());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(file)
}
