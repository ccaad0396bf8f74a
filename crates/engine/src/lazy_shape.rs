//! The shape of one setting's value, worked out only as far as the rules ask.

use std::cell::OnceCell;

use connlint_model::{Named, Setting, Shape};
use connlint_vocabulary::Shapes;

/// Some shapes take a regular expression, and most values are only asked whether they have one or
/// two. So each test is made when it is first needed.
#[derive(Clone)]
pub(crate) struct LazyShape<'a> {
    shapes: &'a Shapes,
    setting: &'a Setting,
    /// For each shape, whether it fits.
    verdicts: [OnceCell<bool>; Shape::ALL.len()],
}

impl<'a> LazyShape<'a> {
    pub fn new(shapes: &'a Shapes, setting: &'a Setting) -> Self {
        Self { shapes, setting, verdicts: Default::default() }
    }

    /// The first that fits. A blank value has none.
    pub fn get(&self) -> Option<Shape> {
        Shape::ALL.iter().copied().find(|&shape| self.fits(shape))
    }

    pub fn is(&self, shape: Shape) -> bool {
        self.fits(shape) && self.get() == Some(shape)
    }

    fn fits(&self, shape: Shape) -> bool {
        *self.verdicts[shape as usize].get_or_init(|| self.test(shape))
    }

    fn test(&self, shape: Shape) -> bool {
        let value = self.setting.value.expose().trim();
        match shape {
            _ if value.is_empty() => false,
            Shape::Placeholder if self.is_written_as_template() => true,
            Shape::Webhook => self.setting.is_webhook,
            _ => self.shapes.fits(value, shape),
        }
    }

    fn is_written_as_template(&self) -> bool {
        let written = self.setting.written.as_ref();
        written.is_some_and(|written| self.shapes.is_template(written.expose()))
    }
}
