//! What cannot be done gets one message that names the cause, and leaves an existing output as it was.

use ifc_bem_models::{Building, Style};

use crate::{buildings::*, encodings::zipped, support::*};

#[track_caller]
fn assert_refused(input: &(impl Input + ?Sized), arguments: &str, cause: &str) {
    assert_refused_within("", input, arguments, cause);
}

#[track_caller]
pub fn assert_refused_within(limits: &str, input: &(impl Input + ?Sized), arguments: &str, cause: &str) {
    let folder = Folder::with(input);
    folder.write("out.ifc", "earlier");
    let ended = folder.limited(limits, arguments);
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

pub const ENRICH: &str = "enrich in.ifc -o out.ifc";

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
    assert_refused(&hut(), "boundaries in.ifc -o out.ifc", "no IfcSpace");
}

#[test]
fn paths_that_cannot_be_used() {
    assert_refused(&hut(), "enrich missing.ifc -o out.ifc", "cannot read missing.ifc");
    assert_refused(&hut(), "enrich . -o out.ifc", "cannot read .");
    assert_refused(&hut(), "enrich in.ifc -o ./in.ifc", "is the input file");
    assert_refused(&hut(), "compare in.ifc --csv in.ifc", "is the input file");
    assert_refused(&hut(), "enrich in.ifc -o nowhere/out.ifc", "cannot write nowhere/out.ifc");
}

#[test]
#[cfg(unix)]
fn a_link_to_the_input() {
    let folder = Folder::with(&hut());
    std::os::unix::fs::symlink("in.ifc", folder.path("link")).unwrap();
    let ended = folder.engine("enrich in.ifc -o link");
    assert!(ended.code == 1 && ended.err.contains("is the input file"), "{}", ended.err);
    assert!(folder.read("in.ifc") == hut().bytes());
}

#[test]
fn paths_may_have_spaces_and_accents() {
    let folder = Folder::with(&hut());
    std::fs::create_dir(folder.path("Büro Łódź 東")).unwrap();
    folder.write("Büro Łódź 東/mé t.ifc", &hut());
    folder.write("Büro Łódź 東/mé t.toml", "version = 1\noptions.materials = 'wärme t.csv'");
    for command in [
        &["materials", "-o", "Büro Łódź 東/wärme t.csv"][..],
        &["export", "-o", "ü t.idf", "--project", "Büro Łódź 東/mé t.toml"],
    ] {
        let ended: Ended = folder.command(ENGINE).args(command).arg("Büro Łódź 東/mé t.ifc").output().unwrap().into();
        assert!(ended.code == 0 && ended.out.contains(command[2]), "{}{}", ended.out, ended.err);
    }
}

#[test]
#[cfg(windows)]
fn an_output_that_another_program_has_open_stays() {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READ: u32 = 1;
    let folder = Folder::with(&hut());
    folder.write("open.xlsx", "mine");
    let open = std::fs::OpenOptions::new().read(true).share_mode(SHARE_READ).open(folder.path("open.xlsx")).unwrap();
    let ended = folder.engine("takeoff in.ifc -o open.xlsx");
    assert!(ended.code == 1 && ended.err.contains("open in another program"), "{}", ended.err);
    assert!(folder.read("open.xlsx") == b"mine" && folder.names() == ["in.ifc", "open.xlsx"]);
    drop(open);
    assert_eq!(folder.engine("takeoff in.ifc -o open.xlsx").code, 0);
}

/// A limit on the size of files stands in for the disk.
#[test]
#[cfg(target_os = "linux")]
fn a_full_disk() {
    assert_refused_within("trap '' XFSZ; ulimit -f 40", PAVILION, ENRICH, "cannot write out.ifc");
}

#[cfg(unix)]
#[test]
fn a_read_only_output_stays_and_a_link_to_nothing_is_followed() {
    use std::{fs, os::unix::fs::PermissionsExt};
    let folder = Folder::with(&hut());
    folder.write("kept.idf", "mine");
    fs::set_permissions(folder.path("kept.idf"), fs::Permissions::from_mode(0o444)).unwrap();
    let ended = folder.engine("export in.ifc -o kept.idf");
    assert!(ended.code == 1 && ended.err.contains("read-only") && folder.read("kept.idf") == b"mine", "{}", ended.err);

    std::os::unix::fs::symlink("new.idf", folder.path("link.idf")).unwrap();
    assert_eq!(folder.engine("export in.ifc -o link.idf").code, 0);
    assert!(folder.path("link.idf").is_symlink() && !folder.read("new.idf").is_empty());
    assert_eq!(folder.names(), ["in.ifc", "kept.idf", "link.idf", "new.idf"]);
}
