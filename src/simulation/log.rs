//! What EnergyPlus says of a run: how far it is, and what went wrong.

/// Of a log with no severe message, so many last lines are shown.
const LAST_LINES: usize = 5;

/// From the line `EnergyPlus Completed Successfully-- 3 Warning; 12 Severe Errors; ...`. None if there is no such line.
pub fn severe_errors(log: &str) -> Option<u64> {
    let line = log.rsplit_once("Completed Successfully")?.1.lines().next().unwrap_or_default();
    let count = line.split(';').find_map(|part| part.trim().strip_suffix(" Severe Errors")?.parse().ok());
    Some(count.unwrap_or(0))
}

/// From the last line such as `Continuing Simulation at 02/10/2017 for YEAR`.
pub fn share_done(console: &str) -> f64 {
    let days = || {
        let mut date = console.rsplit_once("Simulation at ")?.1.split(['/', ' ']).map(str::parse::<u8>);
        let month = f64::from(date.next()?.ok()?);
        let day = f64::from(date.next()?.ok()?);
        Some((month - 1.0) * 365.0 / 12.0 + day - 1.0)
    };
    (days().unwrap_or(0.0) / 365.0).clamp(0.0, 1.0)
}

/// The first severe or fatal message on one line; else the end of the log.
pub fn first_message(log: &str) -> String {
    /// A line reads `** Severe  ** text`, and goes on in others that read `**   ~~~   ** text`.
    fn marked<'a>(line: &'a str, marks: &[&str]) -> Option<&'a str> {
        // One that recurs is told at the end, after a row of stars.
        let line = line.trim_start().trim_start_matches("*************").trim_start();
        let (mark, text) = line.strip_prefix("**")?.split_once("**")?;
        marks.contains(&mark.trim()).then(|| text.trim())
    }
    let mut lines = log.lines();
    if let Some(first) = lines.find_map(|line| marked(line, &["Severe", "Fatal"])) {
        let rest = lines.map_while(|line| marked(line, &["~~~"]));
        return [first].into_iter().chain(rest).collect::<Vec<_>>().join(" ");
    }
    let lines: Vec<&str> = log.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    if lines.is_empty() {
        return "it gave no message".into();
    }
    lines[lines.len().saturating_sub(LAST_LINES)..].join(" ")
}

/// The room that a message names first. The names of a room's objects begin with its own, which EnergyPlus prints in
/// capitals, after a quote or an equals sign.
pub fn room_in<'a>(message: &str, rooms: &'a [String]) -> Option<&'a String> {
    let message = message.to_uppercase();
    let place = |room: &'a String| {
        let name = room.to_uppercase();
        let is_whole = |&(at, _): &(usize, &str)| {
            let begins = message[..at].trim_end().ends_with(['"', '=', '[']);
            begins && !message[at + name.len()..].starts_with(char::is_alphanumeric)
        };
        let (at, _) = message.match_indices(&name).find(is_whole)?;
        Some((at, std::cmp::Reverse(name.len()), room))
    };
    rooms.iter().filter(|room| !room.is_empty()).filter_map(place).min().map(|(.., room)| room)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_follows_the_last_date_that_was_printed() {
        assert_eq!(share_done("Warming up {1}\n"), 0.0);
        let console = "Starting Simulation at 01/01/2017 for YEAR\nContinuing Simulation at 07/01/2017 for YEAR\n";
        assert_eq!(share_done(console), 0.5);
    }

    #[test]
    fn a_room_is_known_by_its_whole_name() {
        let rooms = ["1", "Room 1", "Room 12", "Room 12 east"].map(String::from);
        let found = |message| room_in(message, &rooms).map(String::as_str);
        assert_eq!(found("Surface=\"ROOM 12: WALL TO ROOM 1\" has 1 vertex"), Some("Room 12"));
        assert_eq!(found("Zone=ROOM 12 EAST has no floor"), Some("Room 12 east"));
        assert_eq!(found("Found 1 error"), None);
    }
}
