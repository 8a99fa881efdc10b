//! The names of signals that a file repeats, and of the elements of arrays.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::remarks::Remarks;

/// Renames all signals that share a name, so that none is taken for another.
///
/// `alternatives(signal)` gives a signal's other names, the best first. Signals that share a name all
/// take the first alternative that tells them apart, and failing that they are numbered.
pub fn tell_apart(
    names: &mut [String],
    alternatives: &dyn Fn(usize) -> Vec<Option<String>>,
    remarks: &mut Remarks,
) {
    let mut bearers: IndexMap<String, Vec<usize>> = IndexMap::new();
    for (signal, name) in names.iter().enumerate() {
        bearers.entry(name.clone()).or_default().push(signal);
    }
    for (name, signals) in bearers.iter().filter(|(_, signals)| signals.len() > 1) {
        let options: Vec<_> = signals.iter().map(|&signal| alternatives(signal)).collect();
        let distinct = |choice: usize| {
            let mut seen = HashSet::new();
            let chosen = options.iter().map(|names| {
                let name = names.get(choice)?.as_ref()?;
                (!bearers.contains_key(name) && seen.insert(name)).then(|| name.clone())
            });
            chosen.collect::<Option<Vec<String>>>()
        };
        let numbered = || (1..=signals.len()).map(|number| format!("{name}.{number}")).collect();
        let renamed = (0..options[0].len()).find_map(distinct).unwrap_or_else(numbered);
        for (&signal, new) in signals.iter().zip(renamed) {
            remarks.add("signals that share a name are renamed", &new);
            names[signal] = new;
        }
    }
}

/// The name and the indices of an array's element, which is counted from 0 and row by row. The name
/// is `y[2]` or `y[2,1]`, or plain `y` if the array has no dimensions.
pub fn element_name(array: &str, sizes: &[usize], mut element: usize) -> (String, Vec<usize>) {
    let mut indices = vec![0; sizes.len()];
    for (index, size) in indices.iter_mut().zip(sizes).rev() {
        *index = element % size;
        element /= size;
    }
    let shown: Vec<String> = indices.iter().map(|index| (index + 1).to_string()).collect();
    let name =
        if shown.is_empty() { array.into() } else { format!("{array}[{}]", shown.join(",")) };
    (name, indices)
}
