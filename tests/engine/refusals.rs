//! What cannot be done gets one message that names the cause, and leaves an existing output as it was.

use ifc_bem_models::{Building, Style};

use crate::{buildings::*, encodings::zipped, support::*};

#[track_caller]
pub fn assert_refused(input: &(impl Input + ?Sized), line: &str, cause: &str) {
    let folder = Folder::with(input);
    folder.write("out.ifc", "earlier");
    let ended = folder.shell(line);
    assert!(
        ended.code == 1 && ended.err.starts_with("error: ") && ended.err.contains(cause),
        "{}: {}",
        ended.code,
        ended.err
    );
    assert_eq!((ended.err.lines().count(), &ended.out[..]), (1, ""));
    assert!(folder.read("out.ifc") == b"earlier" && folder.read("in.ifc") == input.bytes());
    assert_eq!(folder.names(), ["in.ifc", "out.ifc"]);
}

const ENRICH: &str = "$0 enrich in.ifc -o out.ifc";

#[test]
fn files_that_are_no_whole_ifc() {
    let text = hut().to_ifc(&Style::default());
    let cut: String = text.split_inclusive('\n').take(40).chain(["#99=IFCWA"]).collect();
    assert_refused("", ENRICH, "empty");
    assert_refused(&cut, ENRICH, "line 41: the file is truncated");
    assert_refused("Dear Sir,", ENRICH, "not an IFC file");
    assert_refused(&vec![0x89, b'P', b'N', b'G', 0, 0xFF], ENRICH, "not an IFC file");
    assert_refused(&edited(&text, "'IFC4'", "'AUTOMOTIVE_DESIGN'"), ENRICH, "AUTOMOTIVE_DESIGN");
    assert_refused(
        "<?xml version=\"1.0\"?>\n<ifcXML/>",
        ENRICH,
        "ifcXML, which is not read; export the model as an IFC STEP file",
    );
    assert_refused("{\"header\":{\"ifcxVersion\":\"ifcx_alpha\"}}", ENRICH, "IFCX");
    assert_refused(&zipped("notes.txt", b"hello"), ENRICH, "holds no .ifc file");
    assert_refused(&zipped("a.ifc", text.as_bytes())[..500].to_vec(), ENRICH, "cannot be unpacked");
}

#[test]
fn files_with_nothing_to_work_on() {
    assert_refused(&Building::new("Empty"), ENRICH, "no wall, slab, roof or space");
    assert_refused(&hut(), "$0 boundaries in.ifc -o out.ifc", "no IfcSpace");
}

#[test]
fn paths_that_cannot_be_used() {
    assert_refused(&hut(), "$0 enrich missing.ifc -o out.ifc", "cannot read missing.ifc");
    assert_refused(&hut(), "$0 enrich . -o out.ifc", "cannot read .");
    assert_refused(&hut(), "$0 enrich in.ifc -o ./in.ifc", "is the input file");
    assert_refused(&hut(), "$0 compare in.ifc --csv in.ifc", "is the input file");
    assert_refused(
        &hut(),
        "ln -s in.ifc link; $0 enrich in.ifc -o link; code=$?; rm link; exit $code",
        "is the input file",
    );
    assert_refused(&hut(), "$0 enrich in.ifc -o nowhere/out.ifc", "cannot write nowhere/out.ifc");
}

/// A limit on the size of files stands in for the disk.
#[test]
fn a_full_disk() {
    assert_refused(PAVILION, &format!("trap '' XFSZ; ulimit -f 40; {ENRICH}"), "cannot write out.ifc");
}
