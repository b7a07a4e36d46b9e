//! A column that is no coordinate, while it is being read.

use super::budget::Budget;
use super::cell;
use crate::base::error::Result;
use crate::data::cloud::Column;

pub(super) enum Attribute {
    /// Numbers, and the position of any text met among them.
    Numbers(Vec<f64>, Vec<(usize, String)>),
    Texts(Vec<String>),
}

impl Attribute {
    pub(super) fn numbers(values: Vec<f64>) -> Self {
        Self::Numbers(values, Vec::new())
    }

    /// The text in a row, unless it holds a number.
    pub(super) fn text(&self, row: usize) -> Option<&str> {
        match self {
            Self::Texts(texts) => Some(&texts[row]),
            Self::Numbers(_, strays) => strays.binary_search_by_key(&row, |&(at, _)| at).ok().map(|at| &*strays[at].1),
        }
    }

    pub(super) fn truncate(&mut self, rows: usize) {
        match self {
            Self::Texts(texts) => texts.truncate(rows),
            Self::Numbers(numbers, strays) => {
                numbers.truncate(rows);
                strays.retain(|&(at, _)| at < rows);
            }
        }
    }

    /// Moves the rows of `other`, which is of the same kind, to the end.
    pub(super) fn append(&mut self, other: &mut Self, budget: &Budget) -> Result<()> {
        match (self, other) {
            (Self::Texts(texts), Self::Texts(more)) => {
                more.iter().try_for_each(|text| budget.charge_text(text))?;
                budget.append(texts, more)
            }
            (Self::Numbers(numbers, strays), Self::Numbers(more, more_strays)) => {
                for (at, text) in more_strays.iter_mut() {
                    *at += numbers.len();
                    budget.charge_text(text)?;
                }
                budget.append(strays, more_strays)?;
                budget.append(numbers, more)
            }
            _ => unreachable!("all runs of a table follow one plan"),
        }
    }

    /// Turns texts into numbers if all are numbers or missing, as in a column whose first rows are blank.
    pub(super) fn parse(&mut self, decimal: u8, budget: &Budget) -> Result<()> {
        let value = |text: &String| cell::value(text.as_bytes(), decimal);
        if let Self::Texts(texts) = self
            && texts.iter().all(|text| value(text).is_some())
            && texts.iter().filter_map(value).any(f64::is_finite)
        {
            let mut numbers = budget.room(texts.len())?;
            numbers
                .extend(texts.iter().filter_map(value).map(|value| if value.is_finite() { value } else { f64::NAN }));
            *self = Self::numbers(numbers);
        }
        Ok(())
    }

    pub(super) fn into_column(self, name: &str, budget: &Budget) -> Result<Column> {
        Ok(match self {
            Self::Texts(texts) => Column::from_texts(name, texts),
            Self::Numbers(numbers, strays) if strays.is_empty() => Column::from_numbers(name, numbers),
            Self::Numbers(numbers, strays) => {
                let mut texts = budget.room(numbers.len())?;
                for number in numbers {
                    let text = if number.is_nan() { String::new() } else { number.to_string() };
                    budget.charge_text(&text)?;
                    texts.push(text);
                }
                for (at, stray) in strays {
                    texts[at] = stray;
                }
                Column::from_texts(name, texts)
            }
        })
    }
}
