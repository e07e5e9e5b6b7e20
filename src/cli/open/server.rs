//! HTTP on the loopback, for one page. Any other page that the user has open can reach the loopback too, so each request
//! must bring the token, and must come from our own origin by our own name.

use std::{
    io::{self, Read},
    net::{Ipv4Addr, TcpListener},
};

use ifc_bem::{Error, workbench::page};
use oxhttp::{
    ListeningServer, Server,
    model::{Body, HeaderName, HeaderValue, Method, Request, Response, StatusCode, header},
};

use super::desk::Desk;

/// A request may be this many bytes larger than the largest model.
const SLACK: u64 = 8 << 20;

pub struct Running {
    /// With the token.
    pub address: String,
    listening: ListeningServer,
}

struct Gate {
    desk: Desk,
    /// Such as `127.0.0.1:8000`.
    host: String,
    token: String,
}

fn failed(error: impl std::fmt::Display) -> Error {
    let cause = format!("the workbench cannot be served ({error})");
    Error::NothingToDo { cause, remedy: "choose another --port, or leave that out" }
}

/// Port 0 is any that is free.
pub fn start(desk: Desk, port: u16) -> Result<Running, Error> {
    // The server cannot tell which port it was given, so one is found first.
    let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|own| own.local_addr()).map_err(failed)?;
    let mut random = [0; 16];
    getrandom::fill(&mut random).map_err(failed)?;
    let gate = Gate { desk, host: socket.to_string(), token: format!("token={:032x}", u128::from_le_bytes(random)) };
    let address = format!("http://{}/?{}", gate.host, gate.token);
    let listening = Server::new(move |request| gate.respond(request)).bind(socket).spawn().map_err(failed)?;
    Ok(Running { address, listening })
}

impl Running {
    pub fn wait(self) -> Result<(), Error> {
        self.listening.join().map_err(failed)
    }
}

impl Gate {
    fn respond(&self, request: &mut Request<Body>) -> Response<Body> {
        if let Some(reason) = self.refusal(request) {
            return text(StatusCode::FORBIDDEN, reason);
        }
        let path = request.uri().path().to_owned();
        let answer = match (request.method(), path.as_str()) {
            (&Method::GET, "/") => return html(),
            (&Method::POST, "/request") => self.read(request).and_then(|(json, bytes)| self.desk.answer(&json, bytes)),
            (&Method::POST, "/keep") => self.read(request).and_then(|(name, bytes)| self.desk.keep(&name, &bytes)),
            (&Method::POST, "/status") => Ok(self.desk.status()),
            (&Method::POST, "/simulate") => self.desk.simulate(),
            (&Method::POST, "/stop") => Ok(self.desk.stop()),
            _ => return text(StatusCode::NOT_FOUND, "there is nothing at this address"),
        };
        match answer {
            Ok(bytes) => response(StatusCode::OK, "application/octet-stream", bytes),
            Err(error) => text(StatusCode::UNPROCESSABLE_ENTITY, &error.to_string()),
        }
    }

    fn refusal(&self, request: &Request<Body>) -> Option<&'static str> {
        let sent = |name: HeaderName| request.headers().get(name).map(HeaderValue::as_bytes);
        let origin = format!("http://{}", self.host);
        if sent(header::HOST) != Some(self.host.as_bytes()) {
            Some("the workbench answers only at the address that `engine open` printed")
        } else if sent(header::ORIGIN).is_some_and(|own| own != origin.as_bytes()) {
            Some("the workbench answers only its own page")
        } else if request.uri().query() != Some(&self.token) {
            Some("the token is missing or old; use the whole address that `engine open` printed")
        } else {
            None
        }
    }

    /// A body is a line of JSON, and then the bytes of any file.
    fn read(&self, request: &mut Request<Body>) -> Result<(Vec<u8>, Vec<u8>), Error> {
        let limit = self.desk.max_size * 1_000_000 + SLACK;
        let mut body = Vec::new();
        request.body_mut().take(limit + 1).read_to_end(&mut body).map_err(Error::Stream)?;
        if body.len() as u64 > limit {
            let cause = format!("the file is larger than the limit of {} MB", self.desk.max_size);
            return Err(Error::Limit { cause, remedy: "raise the limit with --max-size if the file is to be trusted" });
        }
        let end = memchr::memchr(b'\n', &body).map_or(body.len(), |newline| newline + 1);
        Ok((body.drain(..end).collect(), body))
    }
}

fn html() -> Response<Body> {
    let mut bytes = Vec::new();
    let written: io::Result<()> = page::served(&mut bytes);
    match written {
        Ok(()) => response(StatusCode::OK, "text/html; charset=utf-8", bytes),
        Err(error) => text(StatusCode::INTERNAL_SERVER_ERROR, &error.to_string()),
    }
}

fn text(status: StatusCode, message: &str) -> Response<Body> {
    response(status, "text/plain; charset=utf-8", message.into())
}

fn response(status: StatusCode, content_type: &'static str, bytes: Vec<u8>) -> Response<Body> {
    let mut response = Response::new(Body::from(bytes));
    *response.status_mut() = status;
    for (name, value) in [
        (header::CONTENT_TYPE, content_type),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_FRAME_OPTIONS, "DENY"),
        // The address holds the token.
        (header::REFERRER_POLICY, "same-origin"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
