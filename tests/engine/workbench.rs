//! `engine open`, spoken to as its page does. `scripts/browse_workbench.py` drives the page in a browser.

use std::{
    fs,
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    process::{Child, Stdio},
};

use serde_json::{Value, json};

use crate::support::*;

const PROJECT: &str = "# Agreed with the architect\nversion = 1\n\n[site]\nnorth = 30 # from the survey\n";

struct Server {
    folder: Folder,
    process: Child,
    host: String,
    token: String,
    /// The last that it gave.
    state: Value,
}

struct Reply {
    status: u16,
    body: Vec<u8>,
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Server {
    /// On the sample, as `in.ifc`, with any project file beside it.
    fn start(project: Option<&str>) -> Self {
        let folder = Folder::with(PAVILION);
        if let Some(text) = project {
            folder.write("in.toml", text);
        }
        let mut command = folder.command(ENGINE);
        let mut process =
            command.args(["open", "in.ifc", "--no-browser", "--json"]).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let told: Value = serde_json::from_str(&line).unwrap();
        let (host, token) = told["address"].as_str().unwrap()["http://".len()..].split_once("/?").unwrap();
        let mut server = Self { folder, process, host: host.into(), token: token.into(), state: Value::Null };
        server.change(json!("nothing")).unwrap();
        server
    }

    /// `start` is such as `GET /`, and each header ends its line.
    fn send(&self, start: &str, headers: &str, body: &[u8]) -> Reply {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let head = format!("{start} HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {}\r\n\r\n", body.len());
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        let mut reader = BufReader::new(stream);
        let lines: Vec<String> = (&mut reader).lines().map(Result::unwrap).take_while(|own| !own.is_empty()).collect();
        let length = lines.iter().find_map(|line| line.strip_prefix("content-length: ")).unwrap();
        let mut body = vec![0; length.parse().unwrap()];
        reader.read_exact(&mut body).unwrap();
        Reply { status: lines[0][9..12].parse().unwrap(), body }
    }

    fn post(&self, path: &str, json: Value, file: &[u8]) -> Result<Vec<u8>, String> {
        let headers = format!("Host: {0}\r\nOrigin: http://{0}\r\n", self.host);
        let body = [format!("{json}\n").as_bytes(), file].concat();
        let Reply { status, body } = self.send(&format!("POST {path}?{}", self.token), &headers, &body);
        if status == 200 { Ok(body) } else { Err(String::from_utf8(body).unwrap()) }
    }

    fn change(&mut self, change: Value) -> Result<(), String> {
        let seen = json!({ "revision": self.state["revision"].as_u64().unwrap_or(0), "run": 0 });
        let answer = self.post("/request", json!({ "change": { "change": change, "seen": seen } }), b"")?;
        self.state = serde_json::from_slice(&answer).unwrap();
        Ok(())
    }

    fn edit(&mut self, edit: Value) -> Result<(), String> {
        self.change(json!({ "edit": edit }))
    }

    fn edit_room(&mut self, title: &str, settings: Value) -> Result<(), String> {
        let room = list(&self.state["data"]["spaces"]).iter().position(|own| own["title"] == title).unwrap();
        self.edit(json!({ "picked": { "picked": { "rooms": [room] }, "scope": "own", "settings": settings } }))
    }

    fn download(&self, what: &str) -> Vec<u8> {
        self.post("/request", json!({ "ask": { "download": what } }), b"").unwrap()
    }

    fn changed_files(&self) -> Value {
        serde_json::from_slice::<Value>(&self.post("/status", Value::Null, b"").unwrap()).unwrap()["changed"].take()
    }

    fn project(&self) -> String {
        String::from_utf8(self.folder.read("in.toml")).unwrap()
    }

    fn heated_floor(&self) -> f64 {
        number(&self.state["data"]["export"]["account"]["floor"]["heated"])
    }

    fn first_room(&self) -> (String, f64) {
        let room = &self.state["data"]["spaces"][0];
        (room["title"].as_str().unwrap().to_owned(), number(&room["room"]["floor_area"]))
    }
}

#[test]
fn the_server_answers_only_its_own_page() {
    let server = Server::start(None);
    let (host, token) = (&server.host, &server.token);
    assert!(host.starts_with("127.0.0.1:"));
    assert_ne!(*token, Server::start(None).token);
    let own = format!("Host: {host}\r\n");
    assert_eq!(server.send(&format!("GET /?{token}"), &own, b"").status, 200);

    let edit =
        json!({ "change": { "change": { "edit": { "write": "version = 1" } }, "seen": { "revision": 1, "run": 1 } } });
    let wrong_token = format!("token={}", "0".repeat(32));
    for (query, headers) in [
        ("", own.clone()),
        (&wrong_token, own.clone()),
        (token, "Host: elsewhere.example\r\n".into()),
        (token, format!("{own}Origin: http://elsewhere.example\r\n")),
        (token, format!("{own}Origin: null\r\n")),
    ] {
        assert_eq!(server.send(&format!("GET /?{query}"), &headers, b"").status, 403, "{query} {headers}");
        assert_eq!(server.send(&format!("POST /request?{query}"), &headers, edit.to_string().as_bytes()).status, 403);
    }
    for path in ["/in.ifc", "/request"] {
        assert_eq!(server.send(&format!("GET {path}?{token}"), &own, b"").status, 404);
    }
    assert_eq!(server.folder.names(), ["in.ifc"]);
    server.post("/request", edit, b"").unwrap();
    assert_eq!(server.folder.names(), ["in.ifc", "in.toml"]);
}

#[test]
fn a_file_from_the_page_is_kept_beside_the_project_and_replaces_nothing() {
    let server = Server::start(None);
    let keep = |name: &str| server.post("/keep", name.into(), b"text").map(|name| String::from_utf8(name).unwrap());
    assert_eq!(keep("../up/site.epw").unwrap(), "\"site.epw\"");
    assert_eq!(keep("site.epw").unwrap(), "\"site.epw\"");
    assert_eq!(keep("in.ifc").unwrap(), "\"in-2.ifc\"");
    assert!(keep("run.sh").is_err() && keep("in.toml").is_err());
    assert_eq!(server.folder.names(), ["in-2.ifc", "in.ifc", "site.epw"]);
    assert!(server.folder.read("in.ifc") == PAVILION.as_bytes());
}

#[test]
fn an_edit_is_saved_below_the_users_own_text_and_can_be_undone() {
    let mut server = Server::start(Some(PROJECT));
    let before = server.heated_floor();
    let (title, floor) = server.first_room();
    server.edit_room(&title, json!({ "use": "unheated" })).unwrap();
    near(server.heated_floor(), before - floor, 1e-4);
    let edited = server.project();
    assert!(edited.starts_with(PROJECT) && edited.contains("use = \"unheated\""), "{edited}");

    server.change(json!("undo")).unwrap();
    assert_eq!((server.project().as_str(), server.heated_floor()), (PROJECT, before));
    server.change(json!("redo")).unwrap();
    assert_eq!(server.project(), edited);
    let address = list(&server.state["data"]["inputs"]["rules"]).last().unwrap()["address"].clone();
    server.edit(json!({ "remove": address })).unwrap();
    assert_eq!(server.project(), PROJECT);
}

#[test]
fn each_download_is_what_the_command_writes_from_the_saved_file() {
    let mut server = Server::start(Some(PROJECT));
    server.edit_room(&server.first_room().0, json!({ "use": "unheated", "name": "A \"store\"\n# = [" })).unwrap();
    server.edit(json!({ "set": { "table": "options", "key": "typical", "value": "new" } })).unwrap();
    let exports =
        ["idf", "osm", "gbxml", "hbjson", "inp", "json", "glb"].map(|extension| (extension, "export in.ifc -o"));
    let others = [
        ("xlsx", "takeoff in.ifc -o"),
        ("ifc", "enrich in.ifc -o"),
        ("html", "report in.ifc -o"),
        ("bcf", "check in.ifc --bcf"),
    ];
    for (extension, command) in exports.into_iter().chain(others) {
        let ended = server.folder.engine(&format!("{command} out.{extension} --project in.toml"));
        assert_eq!(ended.code, 0, "{}", ended.err);
        assert!(server.download(extension) == server.folder.read(&format!("out.{extension}")), "{extension}");
    }
}

#[test]
fn several_doubts_are_answered_in_one_step() {
    let no_glass = "version = 1\n[[elements]]\nwhere = { class = 'IfcWindow' }\ntreat_as = 'ignored'\n";
    let mut server = Server::start(Some(no_glass));
    let accept = |doubt: &Value| json!({ "doubt": doubt["id"], "choice": list(&doubt["choices"]).len() - 1 });
    let answers: Vec<Value> = list(&server.state["data"]["doubts"]).iter().map(accept).collect();
    assert!(answers.len() > 1);
    server.edit(json!({ "choose": { "answers": answers, "note": "Not glazed yet" } })).unwrap();
    let account = &server.state["data"]["export"]["account"];
    assert_eq!(having(&account["accepted"], "note", "Not glazed yet").len(), answers.len());
    assert_eq!((&account["verdict"], &server.state["data"]["doubts"]), (&json!("sound"), &json!([])));
    server.change(json!("undo")).unwrap();
    assert_eq!(server.project(), no_glass);
}

#[test]
fn an_edit_to_a_variant_leaves_the_building_as_it_is() {
    let mut server = Server::start(None);
    let before = server.heated_floor();
    let (title, floor) = server.first_room();
    server.edit(json!({ "add_variant": { "name": "cold room", "like": null } })).unwrap();
    server.edit_room(&title, json!({ "use": "unheated" })).unwrap();
    near(server.heated_floor(), before - floor, 1e-4);
    server.change(json!({ "show": null })).unwrap();
    assert_eq!(server.heated_floor(), before);
}

#[test]
fn what_is_refused_leaves_the_model_and_the_file() {
    let mut server = Server::start(Some(PROJECT));
    let good = server.download("idf");
    let refusal = server.edit_room(&server.first_room().0, json!({ "heating": 900 })).unwrap_err();
    assert!(refusal.contains("heating"), "{refusal}");
    server.edit(json!({ "write": "version = [" })).unwrap_err();
    server.edit(json!({ "picked": { "picked": { "rooms": [99] }, "scope": "own", "settings": {} } })).unwrap_err();
    server
        .edit(
            json!({ "picked": { "picked": { "rooms": [0] }, "scope": "building", "settings": { "use": "outdoor" } } }),
        )
        .unwrap_err();
    server.post("/request", json!({ "give": "in.ifc" }), b"no model").unwrap();
    server.change(json!({ "open": "in.ifc" })).unwrap_err();
    server.post("/request", json!({ "unknown": 1 }), b"").unwrap_err();
    server.change(json!({ "reload": {} })).unwrap();
    assert!(server.download("idf") == good && server.project() == PROJECT);
}

#[test]
fn an_edit_from_a_page_that_is_behind_is_refused() {
    let mut server = Server::start(None);
    let behind = server.state.clone();
    server.edit_room(&server.first_room().0, json!({ "use": "unheated" })).unwrap();
    server.state = behind;
    assert!(server.edit_room(&server.first_room().0, json!({ "name": "Hall" })).unwrap_err().contains("has changed"));
}

#[test]
fn what_is_changed_outside_is_told_and_never_overwritten() {
    let mut server = Server::start(Some(PROJECT));
    assert_eq!(server.changed_files(), json!([]));
    let outside = format!("{PROJECT}# A colleague's line\n").replace('\n', "\r\n");
    server.folder.write("in.toml", &outside);
    assert_eq!(server.changed_files(), json!(["in.toml"]));
    let (title, _) = server.first_room();
    assert!(server.edit_room(&title, json!({ "use": "unheated" })).unwrap_err().contains("changed outside"));
    assert_eq!(server.project(), outside);

    server.change(json!({ "reload": {} })).unwrap();
    server.edit_room(&title, json!({ "use": "unheated" })).unwrap();
    assert!(server.project().starts_with(&outside) && server.project().ends_with("\"unheated\"\r\n"));

    fs::write(server.folder.path("in.ifc"), edited(PAVILION, "'Office 0.2'", "'Store'")).unwrap();
    assert_eq!(server.changed_files(), json!(["in.ifc"]));
    server.change(json!({ "reload": {} })).unwrap();
    let changes = list(&server.state["diff"]["details"]);
    assert!(changes.len() == 1 && changes[0]["after"]["name"].as_str().unwrap().contains("Store"), "{changes:?}");
    assert_eq!(server.changed_files(), json!([]));
}
