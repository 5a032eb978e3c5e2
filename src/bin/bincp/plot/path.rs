//! Where a plot may be written.

use std::path::Path;

use crate::escape::printable;

/// The plot is written last, so what would spoil it is looked for before a long run.
pub fn check_path(plot: &Path, input: Option<&Path>) -> Result<(), String> {
    const OTHER_FORMATS: &str = "png apng jpg jpeg jxl gif bmp ico tif tiff webp avif heic pbm pgm ppm \
                                 pdf ps eps emf wmf fig pgf tex tikz svgz gz zip csv tsv json docx pptx xlsx";
    let name = printable(&plot.to_string_lossy());
    if plot.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        return Err(format!("{name}: there is no such folder"));
    }
    let ending = plot.extension().unwrap_or_default();
    match (plot.canonicalize(), input.map(Path::canonicalize)) {
        (Ok(plot), Some(Ok(input))) if plot == input => {
            Err(format!("{name}: --plot would overwrite the input"))
        }
        _ if OTHER_FORMATS.split(' ').any(|format| ending.eq_ignore_ascii_case(format)) => {
            Err(format!("{name}: --plot writes only SVG: end the name in .svg"))
        }
        _ => Ok(()),
    }
}
