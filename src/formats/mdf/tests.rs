use super::writer::{Cg, Cn, Writer};
use crate::formats::read_options::ReadOptions;
use crate::formats::testing::{
    assert_reads_as, assert_survives_damage, cell, read, read_with, refusal, warnings,
};

#[test]
fn groups_keep_their_rates_and_channels_with_one_name_are_told_apart() {
    let mut file = Writer::new();
    let unit = file.block("MD", &[], b"<CNunit><TX>m/s</TX></CNunit>\0");
    let conversion = file.conversion(1, &[0.0, 0.5], &[]);
    let fast = [Cn::time(), Cn { unit, conversion, ..Cn::byte("v", 1) }];
    file.group("Fast", &fast, &[[0, 2], [1, 4], [2, 6]]);
    let virtual_time =
        Cn { channel_type: 3, conversion: file.conversion(1, &[0.0, 2.0], &[]), ..Cn::time() };
    file.group("Slow", &[virtual_time, Cn::byte("v", 0), Cn::byte("gear", 1)], &[[5, 1], [7, 3]]);
    let trace = read(&file.bytes);
    assert_reads_as(&trace, "time,Fast.v,Slow.v,gear\n0,1,5,1\n1,2,,\n2,3,7,3");
    assert_eq!(trace.column(2), [1.0, 1.0, 3.0], "whole numbers are held");
    assert_eq!(trace.unit(0), Some("m/s"));
    assert!(warnings(&trace).ends_with("renamed: Fast.v, Slow.v"));

    let skip = |name: &str| name != "gear";
    let options = ReadOptions { skip: Some(&skip), ..ReadOptions::default() };
    assert_reads_as(&read_with(&file.bytes, &options).unwrap(), "time,gear\n0,1\n2,3");
}

#[test]
fn a_field_may_have_any_bits_in_either_byte_order() {
    let field = |name, data_type, shift, bits| Cn { data_type, shift, bits, ..Cn::byte(name, 1) };
    let channels = [
        Cn::time(),
        field("bit", 0, 2, 1),
        field("little", 0, 4, 10),
        field("big", 1, 4, 10),
        field("signed", 2, 4, 4),
        field("half", 5, 0, 16),
        field("text", 6, 0, 16),
    ];
    // The two bytes are 1100_0100 and 0100_0000.
    let trace = read(&Writer::new().group("", &channels, &[[0, 0xC4, 0x40]]).bytes);
    assert_reads_as(&trace, "time,bit,little,big,signed,half,text\n0,1,12,68,-4,-4.25,Ä@");
}

#[test]
fn each_kind_of_conversion_gives_its_physical_values() {
    let mut file = Writer::new();
    let [off, on, formula] = ["off", "on", "X^2 + 1"].map(|text| file.text(text));
    let double = file.conversion(1, &[0.0, 2.0], &[]);
    let cases: [(u8, &[f64], &[u64], &str); 9] = [
        (1, &[1.0, 0.5], &[], "1 2 2.5 5.5"),
        (2, &[0.0, 3.0, 0.0, 0.0, 1.0, 1.0], &[], "0 2 2.25 2.7"),
        (3, &[], &[formula], "1 5 10 82"),
        (4, &[1.0, 10.0, 5.0, 50.0], &[], "10 20 30 50"),
        (5, &[1.0, 10.0, 3.0, 30.0], &[], "10 10 30 30"),
        (6, &[0.0, 2.0, 7.0, 2.0, 3.0, 8.0, -1.0], &[], "7 7 8 -1"),
        (7, &[2.0, 0.0], &[on, off, 0], "off on 3 9"),
        (8, &[1.0, 3.0], &[on, off], "off on on off"),
        (7, &[9.0], &[off, double], "0 4 6 NaN"),
    ];
    let names = ["a", "b", "c", "d", "e", "f", "g", "h", "partial"];
    let mut channels = vec![Cn::time()];
    for ((code, values, references, _), name) in cases.iter().zip(names) {
        let conversion = file.conversion(*code, values, references);
        channels.push(Cn { conversion, ..Cn::byte(name, 0) });
    }
    let trace = read(&file.group("", &channels, &[[0], [2], [3], [9]]).bytes);
    for (signal, (code, .., expected)) in cases.iter().enumerate() {
        let cells: Vec<String> = (0..4).filter_map(|row| cell(&trace, signal, row)).collect();
        assert_eq!(cells.join(" "), *expected, "conversion {code}");
    }
    assert!(warnings(&trace).ends_with("unless --text names the signal: partial"));
}

#[test]
fn texts_that_are_all_true_or_false_are_booleans_as_in_a_table() {
    let mut file = Writer::new();
    let texts = ["TRUE", "false", "SNA"].map(|text| file.text(text));
    let conversion = file.conversion(7, &[0.0, 1.0], &texts);
    let on = Cn { conversion, ..Cn::byte("on", 1) };
    let mixed = Cn { conversion, ..Cn::byte("mixed", 0) };
    file.group("", &[Cn::time(), on, mixed], &[[0, 1], [1, 0], [2, 1]]);
    let table = b"time,on\n0,false\n1,true\n2,false";
    let trace = read(&file.bytes);
    assert_reads_as(&trace, "time,on,mixed\n0,0,TRUE\n1,1,false\n2,0,SNA");
    assert_eq!(trace.signals()[0], read(table).signals()[0]);
    let options = ReadOptions { text: vec!["on".into()], ..ReadOptions::default() };
    assert_eq!(read_with(&file.bytes, &options).unwrap().states(0).unwrap(), ["false", "TRUE"]);
}

/// Two groups and their texts in one stream, which is cut into blocks in the middle of records.
fn interleaved() -> Writer {
    let mut file = Writer::new();
    let texts = file.channel_group(Cg { id: 9, flags: 1, ..Cg::default() });
    let note = Cn { channel_type: 1, data_type: 7, texts, ..Cn::byte("note", 1) };
    let base = Cg { count: 2, data_bytes: 2, ..Cg::default() };
    let next = file.channel_group(Cg { id: 2, channels: &[Cn::time(), note], next: texts, ..base });
    let channels = &[Cn::time(), Cn { invalidation_bit: Some(1), ..Cn::byte("y", 1) }];
    let first =
        file.channel_group(Cg { id: 1, count: 3, invalidation_bytes: 1, channels, next, ..base });
    let stream = b"\x01\0\x07\x01\x09\x02\0\0\0go\x02\0\0\x01\x01\x08\x02\x09\x04\0\0\0stop\x02\x02\x06\x01\x02\x09\0";
    let parts = [file.zipped(&stream[..13], 4), file.block("DT", &[], &stream[13..20])];
    let last = file.zipped(&stream[20..], 3);
    let second = file.data_list(0, &[last]);
    let list = file.data_list(second, &parts);
    let header = file.block("HL", &[list], &[0; 8]);
    file.data_group(first, header, 1);
    file
}

#[test]
fn records_may_be_interleaved_listed_compressed_and_invalid() {
    let trace = read(&interleaved().bytes);
    assert_reads_as(&trace, "time,y,note\n0,7,go\n1,,\n2,9,stop");
    assert!(warnings(&trace).ends_with("count as not sampled: y"));
}

#[test]
fn columns_may_have_their_times_and_invalidation_bits_elsewhere() {
    let mut file = Writer::new();
    let base = Cg { count: 3, data_bytes: 1, ..Cg::default() };
    let master_group = file.channel_group(Cg { channels: &[Cn::time()], ..base });
    let times = file.block("DV", &[], &[0, 1, 2]);
    file.data_group(master_group, times, 0);
    let channels = &[Cn { invalidation_bit: Some(0), ..Cn::byte("y", 0) }];
    let group =
        file.channel_group(Cg { flags: 8, master_group, invalidation_bytes: 1, channels, ..base });
    let links = [
        0,
        file.block("DV", &[], &[5]),
        file.block("DV", &[], &[6, 7]),
        0,
        file.block("DI", &[], &[1, 0]),
    ];
    let list = file.block("LD", &links, &[0, 0, 0, 0x80, 2, 0, 0, 0]);
    file.data_group(group, list, 0);
    assert_reads_as(&read(&file.bytes), "time,y\n0,5\n1,\n2,7");
}

#[test]
fn arrays_and_structures_give_a_signal_for_each_part() {
    let mut file = Writer::new();
    let mut array = |name, flags: u64| {
        let data = [2 << 16 | flags << 32, 1, 2, 2].map(u64::to_le_bytes).concat();
        Cn { composition: file.block("CA", &[0], &data), ..Cn::byte(name, 1) }
    };
    let [by_rows, by_columns] = [array("r", 0), array("c", 1 << 6)];
    let composition = file.channels(&[Cn::byte("id", 4)]);
    let frame = Cn { data_type: 10, bits: 32, composition, ..Cn::byte("frame", 1) };
    assert_reads_as(
        &read(&file.group("", &[Cn::time(), by_rows, by_columns, frame], &[[0, 1, 2, 3, 4]]).bytes),
        "time,r[1,1],r[1,2],r[2,1],r[2,2],c[1,1],c[1,2],c[2,1],c[2,2],id\n0,1,2,3,4,1,3,2,4,4",
    );
}

#[test]
fn all_that_is_left_out_is_named() {
    let mut file = Writer::new();
    let formula = file.text("X & 1");
    let masked = Cn { conversion: file.conversion(3, &[], &[formula]), ..Cn::byte("masked", 0) };
    let payload = Cn { data_type: 10, ..Cn::byte("payload", 0) };
    file.group("", &[Cn::time(), Cn::byte("y", 0), masked, payload], &[[0]]);
    file.group::<1>("", &[Cn::time(), Cn::byte("silent", 0)], &[]);
    file.group("", &[Cn::byte("angle", 0), Cn::byte("pressure", 1)], &[[3, 4]]);
    let trace = read(&file.bytes);
    assert_reads_as(&trace, "time,y\n0,0");
    for name in [": masked", ": payload", ": silent", ": angle, pressure"] {
        assert!(warnings(&trace).contains(name), "{}", warnings(&trace));
    }
    let options = ReadOptions { time_column: Some("angle".into()), ..ReadOptions::default() };
    assert_reads_as(&read_with(&file.bytes, &options).unwrap(), "time,y,pressure\n0,0,\n3,,4");
}

#[test]
fn circles_lost_records_and_huge_counts_are_refused() {
    let refused = |cause: &str, write: &dyn Fn(&mut Writer)| {
        let mut file = Writer::new();
        write(&mut file);
        assert!(refusal(&file.bytes).contains(cause), "{}", refusal(&file.bytes));
    };
    let channels = &[Cn::time(), Cn::byte("y", 0)];
    let with_data = |file: &mut Writer, count, data| {
        let group = file.channel_group(Cg { count, data_bytes: 1, channels, ..Cg::default() });
        file.data_group(group, data, 0)
    };
    refused("circle", &|file| {
        let itself = with_data(file, 0, 0);
        file.link_next_data_group(itself);
    });
    refused("circle", &|file| {
        let list = file.data_list(file.end(), &[]);
        with_data(file, 1, list);
    });
    refused("circle", &|file| {
        let conversion = file.conversion(7, &[], &[file.end()]);
        file.group("", &[Cn { conversion, ..Cn::time() }], &[[0]]);
    });
    refused("should have 3 records, but has 2", &|file| {
        let data = file.block("DT", &[], &[0, 1]);
        with_data(file, 3, data);
    });
    refused("over the limit of 256 MiB", &|file| {
        let sizes = [0, 1 << 30, 1 << 20].map(u64::to_le_bytes).concat();
        let data = file.block("DZ", &[], &[sizes, vec![0; 1 << 20]].concat());
        with_data(file, 1, data);
    });
    refused("over the limit of 256 MiB", &|file| {
        let channels =
            &[Cn { channel_type: 3, ..Cn::time() }, Cn { channel_type: 6, ..Cn::byte("y", 0) }];
        let group = file.channel_group(Cg { count: 1 << 28, channels, ..Cg::default() });
        file.data_group(group, 0, 0);
    });
    refused("no room for `y`", &|file| _ = file.group("", &[Cn::time(), Cn::byte("y", 1)], &[[0]]));
    refused("(`Fast`), at row 2 time runs", &|file| _ = file.group("Fast", channels, &[[1], [0]]));
}

#[test]
fn a_damaged_file_gives_an_error_or_a_sound_trace() {
    let bytes = interleaved().bytes;
    for length in 10..bytes.len() {
        assert!(refusal(&bytes[..length]).contains("cut off"), "cut at {length}");
    }
    assert_survives_damage(&bytes);
}
