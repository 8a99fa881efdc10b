use super::numbers::ByteOrder;
use crate::formats::read_options::ReadOptions;
use crate::formats::testing::{
    assert_reads_as, assert_survives_damage, deflated, read, read_with, refusal, warnings,
};
use crate::trace::Kind;

/// A value to be written.
#[derive(Clone)]
enum Item {
    /// Flags with the class, sizes, and numbers column by column.
    Array(u32, Vec<u32>, Vec<f64>),
    Text(&'static str),
    Structures(Vec<Vec<(&'static str, Item)>>),
    Cells(Vec<Item>),
    Object(&'static str),
}
use Item::{Array, Cells, Object, Structures, Text};

const DOUBLE: u32 = 6;

fn array(sizes: &[u32], values: &[f64]) -> Item {
    Array(DOUBLE, sizes.into(), values.into())
}

fn column(values: &[f64]) -> Item {
    array(&[values.len() as u32, 1], values)
}

fn structure(fields: &[(&'static str, Item)]) -> Item {
    Structures(vec![fields.into()])
}

struct Writer(ByteOrder);

impl Writer {
    fn ordered<const N: usize>(&self, mut little_endian: [u8; N]) -> [u8; N] {
        if self.0 == ByteOrder::Big {
            little_endian.reverse();
        }
        little_endian
    }

    fn words(&self, words: &[u32]) -> Vec<u8> {
        words.iter().flat_map(|word| self.ordered(word.to_le_bytes())).collect()
    }

    fn element(&self, code: u32, bytes: &[u8]) -> Vec<u8> {
        let length = bytes.len() as u32;
        let tag =
            if (1..=4).contains(&length) { vec![length << 16 | code] } else { vec![code, length] };
        let mut element = [self.words(&tag), bytes.into()].concat();
        element.resize(element.len().next_multiple_of(8), 0);
        element
    }

    fn item(&self, name: &str, item: &Item) -> Vec<u8> {
        let text = |text: &str| self.element(1, text.as_bytes());
        let flags = |flags: u32| self.element(6, &self.words(&[flags, 0]));
        let head = |class, sizes: &[u32]| {
            vec![flags(class), self.element(5, &self.words(sizes)), text(name)]
        };
        let mut parts = match item {
            Array(class, sizes, _) => head(*class, sizes),
            Text(line) => head(4, &[1, line.len() as u32]),
            Structures(all) => head(2, &[1, all.len() as u32]),
            Cells(cells) => head(1, &[cells.len() as u32, 1]),
            Object(class) => vec![flags(17), text(name), text("MCOS"), text(class)],
        };
        match item {
            // As MATLAB does, this stores whole numbers in fewer bytes.
            Array(.., values) if values.iter().all(|&value| value == f64::from(value as i16)) => {
                let bytes =
                    values.iter().flat_map(|&value| self.ordered((value as i16).to_le_bytes()));
                parts.push(self.element(3, &bytes.collect::<Vec<_>>()));
            }
            Array(.., values) => {
                let bytes = values.iter().flat_map(|value| self.ordered(value.to_le_bytes()));
                parts.push(self.element(9, &bytes.collect::<Vec<_>>()));
            }
            Text(line) => parts.push(self.element(16, line.as_bytes())),
            Structures(all) => {
                let names: String =
                    all[0].iter().map(|(name, _)| format!("{name:\0<16}")).collect();
                parts.extend([self.element(5, &self.words(&[16])), text(&names)]);
                parts.extend(all.iter().flatten().map(|(_, item)| self.item("", item)));
            }
            Cells(cells) => parts.extend(cells.iter().map(|cell| self.item("", cell))),
            Object(_) => {}
        }
        self.element(14, &parts.concat())
    }

    fn compressed(&self, element: &[u8]) -> Vec<u8> {
        let packed = deflated(element);
        [self.words(&[15, packed.len() as u32]), packed].concat()
    }

    fn file(&self, elements: impl Iterator<Item = Vec<u8>>) -> Vec<u8> {
        let mut bytes = format!("{:124}", "Any writer's text").into_bytes();
        bytes.extend([self.ordered([0, 1]), self.ordered(*b"IM")].concat());
        bytes.extend(elements.flatten());
        bytes
    }
}

fn file(variables: &[(&str, Item)]) -> Vec<u8> {
    let writer = Writer(ByteOrder::Little);
    writer.file(variables.iter().map(|(name, item)| writer.item(name, item)))
}

fn mixed_variables() -> [(&'static str, Item); 6] {
    [
        ("x", array(&[1, 3], &[1.5, -2.0, f64::NAN])),
        ("tout", column(&[0.0, 1.0, 1.0])),
        ("v", array(&[3, 2], &[1.0, 2.0, 3.0, 4.0, 5.0, -6.0])),
        ("on", Array(0x209, vec![3, 1], vec![1.0, 0.0, 1.0])),
        ("motor", structure(&[("gear", Array(10, vec![3, 1], vec![-1.0, 0.0, 1.0]))])),
        ("mode", Cells(vec![Text("idle"), Text("run"), Text("idle")])),
    ]
}

#[test]
fn vectors_beside_a_time_read_the_same_in_every_way_of_storing_them() {
    for writer in [Writer(ByteOrder::Little), Writer(ByteOrder::Big)] {
        let plain = mixed_variables().map(|(name, item)| writer.item(name, &item));
        let packed = plain.iter().map(|element| writer.compressed(element));
        for bytes in [writer.file(packed), writer.file(plain.clone().into_iter())] {
            let trace = read(&bytes);
            assert_reads_as(
                &trace,
                "time,x,v[1],v[2],on,motor.gear,mode\n0,1.5,1,4,1,-1,idle\n1,-2,2,5,0,0,run\n1,NaN,3,-6,1,1,idle",
            );
            let kinds: Vec<Kind> = trace.signals().iter().map(|signal| signal.kind).collect();
            assert_eq!(kinds[2..5], [Kind::Real, Kind::Boolean, Kind::Integer]);
            assert_eq!(warnings(&trace), "");
        }
    }
}

#[test]
fn simulink_signals_are_named_by_label_block_or_variable_and_keep_their_rates() {
    let signal = |values, label, block| {
        vec![("values", values), ("label", Text(label)), ("blockName", Text(block))]
    };
    let outputs = vec![
        signal(column(&[1.0, 2.0, 3.0]), "<speed>", "model/Out1"),
        signal(array(&[1, 2, 3], &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]), "", "model/Out2"),
    ];
    let yout = structure(&[("time", column(&[0.0, 1.0, 2.0])), ("signals", Structures(outputs))]);
    let simout = structure(&[
        ("time", array(&[0, 0], &[])),
        ("signals", structure(&[("values", column(&[7.0, 8.0])), ("label", Text(""))])),
        ("blockName", Text("model/To Workspace")),
    ]);
    let trace = read(&file(&[("tout", column(&[0.0, 2.0])), ("yout", yout), ("simout", simout)]));
    assert_reads_as(&trace, "time,simout,speed,Out2[1],Out2[2]\n0,7,1,1,2\n1,,2,3,4\n2,8,3,5,6");
    assert_eq!(warnings(&trace), "");
}

#[test]
fn a_structure_is_part_of_the_name_unless_it_holds_the_whole_file() {
    let time = || column(&[0.0, 1.0]);
    let run = structure(&[("t", time()), ("y", column(&[3.0, 4.0]))]);
    let speed = structure(&[("Time", time()), ("Data", column(&[5.0, 6.0]))]);
    assert_reads_as(&read(&file(&[("run", run.clone())])), "time,y\n0,3\n1,4");
    assert_reads_as(&read(&file(&[("speed", speed.clone())])), "time,speed\n0,5\n1,6");
    let both = file(&[("run", run), ("speed", speed)]);
    assert_reads_as(&read(&both), "time,run.y,speed\n0,3,5\n1,4,6");
}

#[test]
fn a_lone_matrix_has_its_times_in_the_first_row_or_column() {
    let by_rows = array(&[3, 4], &[0., 5., 9., 1., 6., 9., 2., 7., 9., 3., 8., 9.]);
    let by_columns = array(&[4, 3], &[0., 1., 2., 3., 5., 6., 7., 8., 9., 9., 9., 9.]);
    for matrix in [by_rows, by_columns] {
        let bytes = file(&[("ans", matrix)]);
        assert_reads_as(&read(&bytes), "time,ans[1],ans[2]\n0,5,9\n1,6,9\n2,7,9\n3,8,9");
        assert!(warnings(&read(&bytes)).contains("taken as the time"));
        let columns = ["a", "time", "b"].map(String::from).into();
        let named = read_with(&bytes, &ReadOptions { columns, ..ReadOptions::default() }).unwrap();
        assert_reads_as(&named, "time,a,b\n5,0,9\n6,1,9\n7,2,9\n8,3,9");
    }
}

#[test]
fn all_that_is_left_out_is_named() {
    let trace = read(&file(&[
        ("t", column(&[0.0, 1.0])),
        ("y", column(&[0.0, 1.0])),
        ("gain", column(&[2.0])),
        ("z", Array(0x806, vec![2, 1], vec![0.0, 1.0])),
        ("logsout", Object("Dataset")),
    ]));
    assert_eq!(trace.signals().len(), 1);
    for name in ["left out: gain", "complex arrays are left out: z", "logsout (Dataset)"] {
        assert!(warnings(&trace).contains(name), "{}", warnings(&trace));
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused() {
    let rising = || column(&[0.0, 1.0, 2.0]);
    let falling = || column(&[0.0, 2.0, 1.0]);
    let table = || array(&[3, 2], &[0., 1., 2., 5., 6., 7.]);
    let deep = (0..100).fold(rising(), |inner, _| Cells(vec![inner]));
    let cases: [(&[(&str, Item)], &str); 10] = [
        (&[("m", table()), ("tau", rising())], "--time-column"),
        (&[("m", table()), ("out", Object("Simulink.SimulationOutput"))], "MATLAB objects"),
        (&[("x", rising()), ("y", rising())], "--time-column"),
        (&[("t", falling()), ("y", rising())], "in `t`, at row 3 time runs backwards"),
        (&[("t", rising()), ("tout", falling()), ("y", rising())], "`t` or `tout` could be"),
        (&[("tout", rising()), ("yout", Object("timeseries"))], "Structure with time"),
        (&[("m", array(&[3, 2], &[0., 2., 1., 5., 6., 7.]))], "column 1 of `m` does not rise"),
        (&[("m", array(&[2, 2], &[0., 1., 2., 3.]))], "a row or a column"),
        (&[("m", array(&[u32::MAX, u32::MAX], &[0.]))], "damaged in the variable `m`"),
        (&[("deep", deep)], "nested over the limit"),
    ];
    for (variables, cause) in cases {
        assert!(refusal(&file(variables)).contains(cause), "{}", refusal(&file(variables)));
    }
    let options = ReadOptions { time_column: Some("x".into()), ..ReadOptions::default() };
    let named = read_with(&file(&[("t", falling()), ("x", rising())]), &options).unwrap();
    assert_reads_as(&named, "time,t\n0,0\n1,2\n2,1");
}

#[test]
fn a_damaged_file_gives_an_error_or_a_sound_trace() {
    assert_survives_damage(&file(&mixed_variables()));
    let writer = Writer(ByteOrder::Little);
    let variable = writer.item("run", &structure(&mixed_variables()));
    let mut bytes = writer.file([writer.compressed(&variable)].into_iter());
    assert_eq!(read(&bytes).signals().len(), 6);
    for length in 129..bytes.len() {
        assert!(refusal(&bytes[..length]).contains("ends inside"), "cut at {length}");
    }
    *bytes.last_mut().unwrap() ^= 1;
    assert!(refusal(&bytes).contains("damaged"));
}

#[test]
fn a_variable_that_would_unpack_over_the_limit_is_refused_beforehand() {
    let writer = Writer(ByteOrder::Little);
    let mut packed = deflated(&writer.words(&[14, 1 << 30]));
    packed.resize(1 << 20, 0);
    let bytes = writer.file([writer.words(&[15, 1 << 20]), packed].into_iter());
    assert!(refusal(&bytes).contains("over the limit of 256 MiB"));
}
