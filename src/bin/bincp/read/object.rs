//! The rows in JSON's arrays and objects.

use bincp::limits::MAX_DENSE_ORDER;
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::cell::{Kind, quoted};
use super::dense::{Dense, LEAST_ORDER};
use super::line::Line;
use super::names::is_one_of;

const ENTRY_KEYS: [&str; 3] = ["entries", "moments", "counts"];
const LABEL_KEYS: [&str; 3] = ["label", "name", "id"];

/// A JSON array, with its numbers as they were typed.
pub fn json_row(array: &str) -> Option<Line> {
    let mut line = Line::default();
    let items: Vec<&RawValue> = serde_json::from_str(array).ok()?;
    let is_word = |item: &&&RawValue| item.get().starts_with(['t', 'f', '[', '{']);
    if let Some(word) = items.iter().find(is_word) {
        return Some(not_a_number(word.get()));
    }
    items.into_iter().all(|item| line.push(&json_text(item)));
    Some(if line.is_blank() { Line::faulty("the list is empty") } else { line })
}

pub fn not_a_number(item: &str) -> Line {
    Line::faulty(format!("{} in the list is not a number", quoted(item)))
}

fn json_text(value: &RawValue) -> String {
    serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().to_owned())
}

/// The rows in an object's array of entries, which is its only array or has a telling name.
pub fn rows_of_object(text: &str, key: Option<&str>) -> Result<Vec<Line>, String> {
    let members = members(text).map_err(|error| format!("the object is not valid JSON: {error} of it"))?;
    let only_once = |key: &String| match members.iter().filter(|(name, _)| name == key).count() {
        1 => Ok(()),
        _ => Err(format!("the object has the key {} more than once", quoted(key))),
    };
    let mut arrays: Vec<_> = members.iter().filter(|(_, value)| value.get().starts_with('[')).collect();
    if key.is_some() || arrays.len() > 1 {
        arrays.retain(|(name, _)| is_one_of(name, key.as_ref().map_or(&ENTRY_KEYS, std::slice::from_ref)));
    }
    arrays.first().map(|(name, _)| only_once(name)).transpose()?;
    let [(array_name, array)] = arrays[..] else {
        return Err(match key {
            Some(key) => format!("the object has no array named {}", quoted(key)),
            None => "the object needs one array named \"entries\", or --column with an array's name".into(),
        });
    };
    let label = LABEL_KEYS.iter().find_map(|key| members.iter().find(|(name, _)| is_one_of(name, &[key])));
    label.map(|(name, _)| only_once(name)).transpose()?;
    let name = label.filter(|(_, value)| value.get() != "null").map(|(_, value)| json_text(value));
    let order = array.get().chars().filter(|c| !c.is_whitespace()).take_while(|&c| c == '[').count();
    if order >= LEAST_ORDER {
        let mut dense = Dense::new(order.min(MAX_DENSE_ORDER + 1));
        add_nested(&mut dense, 0, array);
        return Ok(vec![Line { name, ..dense.finish() }]);
    }
    let rows = match serde_json::from_str::<Vec<&RawValue>>(array.get()) {
        Ok(rows) if rows.first().is_some_and(|row| row.get().starts_with('[')) => rows,
        // In an array that is called the entries, a word is no label.
        Ok(items)
            if is_one_of(array_name, &ENTRY_KEYS)
                && let Some(word) =
                    items.iter().map(|item| json_text(item)).find(|item| Kind::of(item) == Kind::Text) =>
        {
            return Ok(vec![Line { name, ..not_a_number(&word) }]);
        }
        _ => vec![*array],
    };
    Ok(rows.into_iter().map(|row| Line { name: name.clone(), ..row_of(row) }).collect())
}

fn row_of(array: &RawValue) -> Line {
    json_row(array.get()).unwrap_or_else(|| Line::faulty("a row is not an array"))
}

/// Adds an `array` that stands inside `level` others.
fn add_nested(dense: &mut Dense, level: usize, array: &RawValue) {
    let items: Vec<&RawValue> = serde_json::from_str(array.get()).unwrap_or_default();
    if level < MAX_DENSE_ORDER && items.first().is_some_and(|item| item.get().starts_with('[')) {
        dense.end_list(level, items.len());
        items.into_iter().for_each(|item| add_nested(dense, level + 1, item));
    } else {
        dense.add(level, row_of(array));
    }
}

/// An object's members, with every repeat of a key, of which a map would keep only the last.
fn members(object: &str) -> serde_json::Result<Vec<(String, &RawValue)>> {
    let mut rest = serde_json::from_str::<&RawValue>(object)?.get();
    let next = || {
        // One brace, colon or comma stands before each key and each value.
        let after = rest.trim_start().get(1..)?;
        let mut values = Deserializer::from_str(after).into_iter::<&RawValue>();
        let value = values.next()?.ok()?;
        rest = &after[values.byte_offset()..];
        Some(value)
    };
    let parts: Vec<_> = std::iter::from_fn(next).collect();
    Ok(parts.as_chunks().0.iter().map(|&[key, value]| (json_text(key), value)).collect())
}
