//! The findings in the order in which a modeller should read them.

use serde::Serialize;

use crate::{Choice, Doubt, Finding, FindingKind, Severity, Stake, api::finding::Subject};

/// The simulation is the same once these are mended. Any other kind may change a load.
const HARMLESS: [FindingKind; 7] = [
    FindingKind::Clash,
    FindingKind::Inverted,
    FindingKind::OpenShell,
    FindingKind::MissingSpace,
    FindingKind::DuplicateId,
    FindingKind::MalformedRecord,
    FindingKind::Method,
];
/// A smaller leak, in square metres, is a slit between elements and no missing element.
const SLIT: f64 = 0.1;

/// What the user asked for, and did not get.
const UNHEEDED: [FindingKind; 3] = [FindingKind::Option, FindingKind::Project, FindingKind::Materials];

/// What a finding means for a simulation, the most pressing first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
enum Bearing {
    Unheeded,
    ChangesLoad,
    Harmless,
}

#[derive(Serialize)]
pub struct Group<'a> {
    #[serde(flatten)]
    key: Key,
    findings: Vec<Entry<'a>>,
}

#[derive(Serialize)]
pub struct Entry<'a> {
    kind: &'static str,
    message: &'a str,
    subjects: &'a [Subject],
    unnamed: Vec<&'a str>,
    position: Option<[f64; 3]>,
    size: Option<f64>,
    unit: Option<&'static str>,
    remedy: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_stake: Option<Stake>,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a str>,
    /// The answers to a doubt.
    #[serde(skip_serializing_if = "<[Choice]>::is_empty")]
    choices: &'a [Choice],
}

/// What puts findings into one group, in the order that sorts the groups.
#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize)]
struct Key {
    bearing: Bearing,
    severity: Severity,
    kind: &'static str,
}

impl<'a> Entry<'a> {
    fn new(finding: &'a Finding) -> Self {
        Self {
            kind: finding.kind,
            message: finding.wording(),
            subjects: &finding.subjects,
            unnamed: finding.unnamed().collect(),
            position: finding.position,
            size: finding.size,
            unit: finding.unit,
            remedy: finding.remedy,
            at_stake: None,
            id: None,
            choices: &[],
        }
    }

    pub fn of_doubt(doubt: &'a Doubt) -> Self {
        Self {
            at_stake: Some(doubt.at_stake),
            id: Some(&doubt.id),
            choices: &doubt.choices,
            ..Self::new(&doubt.finding)
        }
    }
}

fn key(finding: &Finding) -> Key {
    if finding.is(FindingKind::Leak) && finding.size.is_some_and(|size| size < SLIT) {
        return Key { bearing: Bearing::Harmless, severity: Severity::Warning, kind: "small leak" };
    }
    let is_among = |kinds: &[FindingKind]| kinds.iter().any(|&kind| finding.is(kind));
    let bearing = if is_among(&UNHEEDED) {
        Bearing::Unheeded
    } else if is_among(&HARMLESS) {
        Bearing::Harmless
    } else {
        Bearing::ChangesLoad
    };
    Key { bearing, severity: finding.severity, kind: finding.kind }
}

/// Within a group the findings keep their order.
pub fn groups<'a>(findings: &'a [Finding]) -> Vec<Group<'a>> {
    let mut sorted: Vec<&Finding> = findings.iter().collect();
    sorted.sort_by_key(|finding| key(finding));
    let group =
        |own: &[&'a Finding]| Group { key: key(own[0]), findings: own.iter().copied().map(Entry::new).collect() };
    sorted.chunk_by(|a, b| key(a) == key(b)).map(group).collect()
}
