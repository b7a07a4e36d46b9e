//! The record of which options of a cloud's frame were given, and which were chosen from the data.

use super::count::Count;
use super::points::Cloud;
use crate::base::message::Message;
use crate::base::options::frame::DELAY;
use crate::base::options::{Normalization, Setting};

/// The axes to work on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axes {
    Own,
    Principal(Count),
}

/// What is none is left to the data.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Given {
    pub normalization: Option<Normalization>,
    pub axes: Option<Axes>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Choice {
    pub given: Given,
    /// Whether the rest has been chosen.
    pub is_made: bool,
    pub options: Vec<(Setting, String)>,
    pub message: Option<Message>,
}

impl Cloud {
    /// The options of the frame that were chosen from the data. Beside those that were given, they repeat it exactly.
    #[doc(hidden)]
    pub fn chosen_options(&self) -> &[(Setting, String)] {
        &self.transform.choice.options
    }

    /// What the choice of a frame did to the coordinates, if anything, and the options that override it.
    pub fn choice_message(&self) -> Option<Message> {
        self.transform.choice.message.clone()
    }

    pub(crate) fn choice(&self) -> &Choice {
        &self.transform.choice
    }

    /// The record keeps the window that was chosen for a series.
    pub(crate) fn with_choice(mut self, mut choice: Choice) -> Self {
        if let Some(delays) = self.delays().filter(|delays| delays.is_dimension_chosen || delays.is_lag_chosen) {
            choice.options.insert(0, (DELAY, format!("{},{}", delays.dimension, delays.lag)));
        }
        self.transform.choice = choice;
        self
    }
}
